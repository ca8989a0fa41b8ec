"""What every study is made of: options, their text, and a run. It uses no other study."""
