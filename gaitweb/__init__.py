"""The web application. Nothing is imported here, so that `gaitweb analyze` starts quickly."""
