"""Approving, annulling and printing from a script."""

from tests.documents.making import holds, pages
from tests.lab.making import verification


def test_concerns_are_warnings_and_an_annulled_document_comes_stamped(cli, lab, tmp_path):
    run_id, out = verification(lab, owner="Works"), tmp_path / "out.pdf"
    approved = cli.json("approve", run_id)
    (concern,) = [each for each in approved["concerns"] if each["kind"] == "no_standards"]
    assert concern["message"] in approved["warnings"]
    protocol, certificate = (each["number"] for each in approved["documents"])
    assert "reason" in cli.refusal("annul", run_id, "--reason", " ")
    one = cli.json("annul", run_id, "--reason", "Seal broken", "--number", certificate)
    assert (one["review"], [each["state"] for each in one["documents"]]) == ("approved", ["valid", "annulled"])
    for choice in ((), ("--number", certificate)):
        assert "Seal broken" in cli.json("document", run_id, "--out", out, *choice)["warnings"][0]
        assert holds(pages(out.read_bytes()), "НЕДЕЙСТВИТЕЛЬНО")
    cli.json("document", run_id, "--out", out, "--owner", "Works")
    assert all(protocol in page for page in pages(out.read_bytes()))
    assert "Known: Works" in cli.refusal("document", run_id, "--out", out, "--owner", "Nobody")
    assert cli.json("annul", run_id, "--reason", "Wrong thermometer")["review"] == "annulled"
    assert cli.json("runs")[0]["review"] == "annulled"
