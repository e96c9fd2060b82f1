from collections.abc import Sequence

from django.db.models import Q


def containing(text: str, columns: Sequence[str]) -> Q:
    return Q.create([(f"{column}__contains", text) for column in columns], connector=Q.OR)
