"""The columns that several tables have."""

from railrams.language import N_
from railrams.tables.cells import words
from railrams.tables.schemas import export_headers
from railrams.tables.schemas.schema import Column

ASSET = Column(
    "asset",
    "name",
    "asset id, asset no, asset number, 차량번호, vehicle, vehicle no, vehicle number, vehicle id, "
    "car, car no, car number, car id, 차량, 차호, 설비번호, 자산번호, 장비번호, equipment id, "
    "equipment no, equipment number, locomotive, loco, trainset, trainset no, trainset number, "
    "trainset id, set no, set number, unit no, unit number, fleet no, fleet number, 편성번호, "
    f"편성, train, train id, {export_headers.ASSET}",
    N_("The trainset, car or fixed equipment."),
    weight=1,
)
LINE = Column(
    "line",
    "name",
    "line name, line no, route, 호선, 노선, 노선명, 선명",
    N_("The line."),
    weight=0.25,
)
DEPOT = Column(
    "depot",
    "name",
    "home depot, depot name, maintenance depot, 차량기지, 소속기지, 기지, 차량사업소, 소속사업소",
    N_("The depot that looks after it."),
    weight=0.25,
)
SCOPE = Column(
    "scope",
    "name",
    "work scope, overhaul scope, scope name, work package, overhaul level, overhaul type, "
    "정비범위, 작업범위, 검수범위, 중정비종류, 개조명",
    N_("What an overhaul renews or a modification touches, as named in the table of scopes."),
    weight=0.25,
)
TYPE = Column(
    "type",
    "name",
    "asset type, car type, vehicle type, 차종, car class, class, model, 차량종류, 차량형식, 형식, "
    "설비종류, 유형, 종류",
    N_("The kind of asset. It links assets to the bill of materials."),
    weight=1,
)
SUBSYSTEM = Column(
    "subsystem",
    "name",
    "subsystem name, system, 장치, 장치명, 서브시스템, 고장장치, 계통, 시스템",
    N_("The subsystem, such as doors or brakes."),
    weight=0.5,
)
PART = Column(
    "part",
    "name",
    "part no, part number, part id, part code, 부품명, 부품, 부품번호, 부품코드, 고장부품, 품번, "
    "part name, component, failed part, component name, lru, 품명",
    N_("The catalogue item. Spell it alike in every table."),
)
POSITION = Column(
    "position",
    "name",
    "pos, part position, 위치, 장착위치, 취부위치, 부품위치, 위수",
    N_("The part's place on the asset, such as L1."),
)
CODE = Column(
    "code",
    "name",
    "failure code, fault code, delay code, incident code, cause code, 고장코드, 코드, 장애코드",
    N_("The depot's own failure code."),
)
MODE = Column(
    "mode",
    "name",
    "failure mode, mode id, 고장모드, 고장유형, 고장형태",
    N_("The failure mode, as named in the FMEA."),
)
CHARGEABLE = Column(
    "chargeable",
    "word",
    "is chargeable, relevant, 귀책여부, 귀책, 관련고장, 관련고장여부",
    N_("No for a failure caused by other equipment, vandalism or misuse. Empty means yes."),
    words=words.CHARGEABLE,
    weight=1,
)
DATE_HEADERS = "datetime, date time, date and time, timestamp, 일자, 일시, 날짜, 년월일"
TIME = Column(
    "time",
    "time",
    "time of day, failure time, event time, incident time, reading time, "
    "발생시각, 발생시간, 고장시각, 시각, 시간, malfunction start time, malfstart time, auztv, "
    "notif time, notification time, mzeit, measurement time, itime",
    N_("The time of day, if the date does not hold it."),
    weight=0.25,
    folded=N_("Time of day"),
)
DISTANCE = Column(
    "distance",
    "number",
    "odometer, odometer reading, odo, cumulative distance, total distance, 누적주행거리, "
    "누계주행거리, end odometer, mileage, "
    "total mileage, km, miles, kilometres, kilometers, total km, total miles, cumulative km, "
    "km reading, kilometrage, car miles, car km, train km, distance run, 총주행거리, 주행거리, "
    "적산거리, 운행거리, 주행키로, 거리, km run, miles run, run km, daily km, monthly km, "
    "daily distance, monthly distance, daily mileage, monthly mileage, distance travelled, "
    "distance traveled, km driven, miles driven, km travelled, km operated, miles operated, "
    "km per day, km per month, 일주행거리, 일일주행거리, 월주행거리, 월간주행거리, 당일주행거리, "
    "당월주행거리, km today",
    N_("The odometer reading. Put the unit in the header: distance (km) or distance (miles)."),
    quantity="distance",
)
HOURS = Column(
    "hours",
    "number",
    "operating hours, running hours, run hours, hour meter, engine hours, total hours, "
    "service hours, operating time, running time, 누적운행시간, 누적가동시간, 운행시간, 가동시간, "
    "운전시간, hours run, daily hours, monthly hours, hours operated",
    N_("The hour meter's reading."),
    quantity="hours",
)
