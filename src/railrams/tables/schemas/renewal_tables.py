"""The tables that say what an overhaul renews, and what each serial number is."""

from dataclasses import replace

from railrams.language import N_
from railrams.tables.schemas.schema import Column, Table
from railrams.tables.schemas.shared_columns import PART, SCOPE

SCOPES = Table(
    "scopes",
    "scope, overhaul scopes, work scopes, work packages, 정비범위, 작업범위, 중정비범위",
    N_("What each overhaul renews or each modification touches: one row for each part."),
    (
        replace(
            SCOPE,
            synonyms=f"{SCOPE.synonyms}, overhaul, modification, exam type, 검종, 검수종류, 중정비",
            help=N_("Its name, as the events give it."),
            required=True,
            weight=1,
        ),
        replace(PART, synonyms=f"{PART.synonyms}, parts, 교체부품, 대상부품", required=True),
    ),
    key=("scope", "part"),
)
SERIALS = Table(
    "serials",
    "serial, serial numbers, serial list, rotables, 일련번호, 일련번호목록, 제조번호",
    N_("Each physical item that has a serial number, and where it came from."),
    (
        Column(
            "serial",
            "name",
            "serial number, serial no, s/n, sernr, serialnum, 일련번호, 제조번호, 시리얼, "
            "시리얼번호",
            N_("The serial number, as the events give it."),
            required=True,
            weight=1,
        ),
        PART,
        Column(
            "supplier",
            "name",
            "manufacturer, maker, vendor, supplier name, 공급사, 제작사, 제조사, 공급업체, "
            "납품업체",
            N_("Who made or supplied it."),
            weight=0.25,
        ),
        Column(
            "batch",
            "name",
            "batch no, batch number, lot, lot no, lot number, 로트, 로트번호, 제조로트, 배치번호",
            N_("The batch that it was made in."),
            weight=0.25,
        ),
    ),
    # Two parts' makers may use the same number.
    key=("serial", "part"),
)
