"""What the daemon and the board share as servers."""
