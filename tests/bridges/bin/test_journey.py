from bridges.models import Detail
from tests.helpers.browser import jobs_ended, press, visit


def test_a_deleted_detail_is_restored_from_the_message(page, detail):
    visit(page, f"/details/{detail.pk}/delete/")
    press(page.get_by_role("button", name="Delete"))
    jobs_ended()
    assert not Detail.objects.exists()
    press(page.get_by_role("link", name="You can restore it from the bin."))
    press(page.get_by_role("link", name=detail.name))
    press(page.get_by_role("button", name="Restore"))
    assert Detail.objects.get().pk == detail.pk
