from explorer.ui.files.encoding_picker import EncodingPicker


def test_a_doubtful_encoding_can_be_changed_by_its_preview(ui, tmp_path):
    (tmp_path / "a.txt").write_bytes("Cena: 5 Kč".encode("cp1250"))
    documents = ui.window.documents
    documents.open_files([tmp_path / "a.txt"])
    ui.settle()
    assert ui.text == "Cena: 5 Kè"
    ui.click(documents.banner.offer)
    assert ui.window.findChild(EncodingPicker).isVisible()
    ui.type("Kč")
    ui.keys("Return")
    assert ui.text == "Cena: 5 Kč"
    assert documents.banner.text.text() == "The text is read as cp1250, as you chose."
    ui.click(documents.banner.offer)
    assert ui.text == "Cena: 5 Kè"
