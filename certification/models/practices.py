"""What a practice adds to its documents: a letterhead, and its own copies of standards."""

from django.db import models
from django.utils import timezone

from certification.models.people import Organisation


class Letterhead(models.Model):
    organisation = models.OneToOneField(Organisation, models.CASCADE, related_name="letterhead")
    phone = models.CharField(max_length=30, blank=True)
    email = models.EmailField(blank=True)
    website = models.CharField(max_length=80, blank=True)
    # In base64. It is small, and each snapshot carries it so as to need nothing else.
    logo_jpeg = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Letterhead of {self.organisation}"

    @property
    def contacts(self) -> list[str]:
        return [each for each in (self.phone, self.email, self.website) if each]


class Standard(models.TextChoices):
    VSB6 = "vsb6", "VSB6"
    ADR_58 = "adr58", "ADR 58"
    DANGEROUS_GOODS = "adg", "Australian Dangerous Goods Code"
    OTHER = "other", "Another standard"


class StandardCopy(models.Model):
    """Sealed with each of the practice's records that the standard applies to."""

    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="standard_copies")
    standard = models.CharField(max_length=10, choices=Standard)
    issue = models.CharField(max_length=160)
    file_name = models.CharField(max_length=200)
    content_type = models.CharField(max_length=100)
    size_bytes = models.PositiveIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    uploader_name = models.CharField(max_length=254)
    uploaded_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        if self.standard == Standard.OTHER:
            return self.issue
        return f"{self.get_standard_display()}, {self.issue}"
