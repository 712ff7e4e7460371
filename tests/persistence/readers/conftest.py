import io
import zipfile

import pytest

from domain.errors import UserError
from persistence.readers.file_formats import read_file


@pytest.fixture
def read(tmp_path):
    """Reads bytes, text, or a zip of named parts, under an extension that says nothing."""

    def read(content, **options):
        if isinstance(content, dict):
            with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
                for name, part in content.items():
                    archive.writestr(name, part)
            content = packed.getvalue()
        path = tmp_path / "file.dat"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, **options)

    return read


@pytest.fixture
def refused(read):
    def refused(content, **options):
        with pytest.raises(UserError) as caught:
            read(content, **options)
        (fault,) = caught.value.faults
        assert fault.file.endswith("file.dat")
        return str(fault.message)

    return refused
