"""What the results announce, so that they need not know who acts on it."""

from django.dispatch import Signal

# Sent with the `snapshot`, each time that one has been taken in the background.
snapshot_refreshed = Signal()
