"""pfd masks (ITU-R S.1503 Part C), and the two studies that use them."""
