"""`serve --phones`: the recorder, over HTTPS, for phones on the local network."""
