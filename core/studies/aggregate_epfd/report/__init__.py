"""What a reader is given of an aggregate."""
