"""Results as text, charts, HTML, workbooks and JSON."""
