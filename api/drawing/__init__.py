"""Jobs' files are drawn by processes under the API, so that drawing never holds up a request."""
