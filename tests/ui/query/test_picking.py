def test_pressing_b_after_picking_a_keeps_b_waiting(ui):
    ui.press("pick A")
    ui.click_text(0)
    ui.press("pick B")
    ui.click_text(10)
    assert [end.offset for end in ui.window.query.ends.values()] == [0, 10]


def test_a_button_calls_off_the_wait_that_it_began(ui):
    ui.press("pick B")
    ui.press("pick B")
    assert ui.window.query.picking is None
