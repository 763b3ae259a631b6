"""The fast method at work on epfd at a GSO satellite."""
