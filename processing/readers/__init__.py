"""Files as apps and sensors write them, to a Recording in SI units."""

from processing.readers.limits import Limits
from processing.readers.options import READ_OPTIONS, ReadOptions
from processing.readers.reading import read_path, read_recording, unpack

__all__ = ["READ_OPTIONS", "Limits", "ReadOptions", "read_path", "read_recording", "unpack"]
