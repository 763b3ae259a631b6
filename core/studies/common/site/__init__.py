"""What every study of epfd at one earth station shares."""
