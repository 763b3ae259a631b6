"""What a distribution of epfd costs the victim's link."""
