"""Several PDFs' pages as one file, for printing."""

import io
import warnings
from collections.abc import Iterable
from typing import Any

with warnings.catch_warnings():
    # pyHanko imports DSA, which is deprecated and which we never use.
    warnings.filterwarnings("ignore", "DSA is deprecated")
    from pyhanko.pdf_utils.generic import DictionaryObject
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.pdf_utils.writer import PdfFileWriter

_WHAT_PRINTS = ("/Type", "/MediaBox", "/CropBox", "/Rotate", "/Resources", "/Contents", "/Group")


def joined(pdfs: Iterable[bytes]) -> bytes:
    """The pages exactly as they were drawn. Signatures, links and attachments are left behind."""
    writer: Any = PdfFileWriter()  # type: ignore[no-untyped-call]
    for pdf in pdfs:
        reader = PdfFileReader(io.BytesIO(pdf))
        references = [
            reader.find_page_for_modification(number)[0]  # type: ignore[no-untyped-call]
            for number in range(reader.root["/Pages"]["/Count"])
        ]
        # One import for the whole document, so that its pages go on sharing fonts and photos.
        pages = DictionaryObject(  # type: ignore[no-untyped-call]
            {f"/{n}": _printed_part(each.get_object()) for n, each in enumerate(references)}
        )
        pages.container_ref = reader.root_ref
        for page in writer.import_object(pages).values():
            writer.insert_page(page)
    output = io.BytesIO()
    writer.write(output)
    return output.getvalue()


def _printed_part(page: DictionaryObject) -> DictionaryObject:
    printed = {key: page.raw_get(key) for key in page if key in _WHAT_PRINTS}
    return DictionaryObject(printed)  # type: ignore[no-untyped-call]
