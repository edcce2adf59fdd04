from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from bridges.search.matching import LONGEST_QUERY, MOST_HITS, search


class SearchQuerySerializer(serializers.Serializer[Any]):
    q = serializers.CharField(
        max_length=LONGEST_QUERY,
        help_text="Words of a name or a code, in any order. Case and accents do not matter.",
    )


class SearchHitSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    code = serializers.CharField(help_text="Empty for a detail.")
    place = serializers.CharField(help_text="A bridge's line, or a detail's bridge and member.")
    page = serializers.CharField(help_text="The path of its page on this site.")


class SearchHitsSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField(help_text="How many match in all.")
    results = SearchHitSerializer(many=True, help_text=f"The first {MOST_HITS}.")


class SearchResultSerializer(serializers.Serializer[Any]):
    lines = SearchHitsSerializer()
    bridges = SearchHitsSerializer()
    details = SearchHitsSerializer()


class SearchView(APIView):
    @extend_schema(parameters=[SearchQuerySerializer], responses=SearchResultSerializer)
    def get(self, request: Request) -> Response:
        """Find lines, bridges and details by name or code. An exact match comes first."""
        query = SearchQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        found = search(request.user, query.validated_data["q"])
        return Response(SearchResultSerializer(found).data)
