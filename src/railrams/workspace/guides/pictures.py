"""Pictures for procedures: only true images, of bounded size."""

import io
from typing import IO

from django.core.exceptions import ValidationError
from PIL import Image, ImageOps

from railrams.language import _
from railrams.workspace.models import Picture

MOST_MEGABYTES, _MOST_PIXELS, _LONGEST_SIDE = 10, 60_000_000, 1600


def store_picture(upload: IO[bytes]) -> Picture:
    """Store an upload as an upright JPEG of bounded size, or raise a `ValidationError`."""
    refused = ValidationError(
        _("Give a JPEG, PNG or WebP picture of at most {size} MB.", size=MOST_MEGABYTES)
    )
    data = upload.read(MOST_MEGABYTES * 10**6 + 1)
    if len(data) > MOST_MEGABYTES * 10**6:
        raise refused
    try:
        with Image.open(io.BytesIO(data), formats=["JPEG", "PNG", "WEBP"]) as given:
            if given.width * given.height > _MOST_PIXELS:
                raise refused
            given.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
            upright = ImageOps.exif_transpose(given).convert("RGBA")
    except (
        OSError,
        ValueError,
        SyntaxError,
        Image.DecompressionBombError,
        Image.DecompressionBombWarning,
    ):
        raise refused from None
    paper = Image.new("RGB", upright.size, "white")
    paper.paste(upright, mask=upright)
    paper.save(made := io.BytesIO(), "JPEG", quality=85)
    return Picture.objects.create(content=made.getvalue())
