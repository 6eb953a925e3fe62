"""What documents say of the laboratory."""

from methods.frame.settings import Form, setting
from resources.errors import InputError
from resources.i18n import LANGUAGES, N_, _


class LabDetails(Form):
    """The laboratory's name, marks and signatories."""

    name: str = setting("", N_("Laboratory's name"))
    accreditation: str = setting("", N_("Accreditation record number"))
    address: str = setting("", N_("Address"))
    city: str = setting("", N_("City"))
    country: str = setting("RU", N_("Country code"))
    cipher: str = setting("", N_("Verification mark code"))
    head_post: str = setting("", N_("Head's job title"))
    head_name: str = setting("", N_("Head's name"))
    scheme_title: str = setting("", N_("State verification scheme"))
    primary_standard: str = setting("", N_("State primary standard's number"))
    document_language: str = setting("ru", N_("Language of documents"), choices=LANGUAGES)
    logo: str = ""  # a PNG or JPEG file, in base64

    def check(self) -> None:
        if not (len(self.country) == 2 and self.country.isascii() and self.country.isupper()):
            raise InputError(_("The country code is two Latin capitals, such as RU"))
