import pytest
from django.db import connection, transaction

from bridges.models import Bridge, Detail
from core.queries import Prepared
from tests.helpers import factories


def test_a_prepared_query_gives_each_ids_own_rows(django_assert_num_queries, db):
    def query(bridge):
        return Detail.objects.filter(member__bridge=bridge).select_related("member")

    prepared = Prepared(query)
    details = [factories.make_detail(factories.make_bridge()) for _ in range(2)]
    for detail in details:
        with django_assert_num_queries(1):
            assert [(row, row.member) for row in prepared(detail.member.bridge_id)] == [
                (detail, detail.member)
            ]
    assert prepared(0) == []


def test_values_are_converted_and_several_ids_keep_their_places(bridge):
    @Prepared
    def revisions(pk, line):
        return Bridge.objects.filter(line=line, pk=pk).values("revision", "opened")

    bridge.refresh_from_db()
    assert revisions(bridge.pk, bridge.line_id) == [
        {"revision": bridge.revision, "opened": bridge.opened}
    ]
    assert revisions(bridge.pk, bridge.line_id + 1) == []


@pytest.mark.django_db(transaction=True)
def test_a_prepared_query_outlives_a_rollback_and_its_connection():
    codes = Prepared(lambda pk: Bridge.objects.filter(pk=pk).values_list("code", flat=True))
    bridge = factories.make_bridge()
    with transaction.atomic():
        assert codes(bridge.pk) == [bridge.code]
        transaction.set_rollback(True)
    assert codes(bridge.pk) == [bridge.code]
    connection.close()
    assert codes(bridge.pk) == [bridge.code]
