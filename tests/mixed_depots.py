"""A depot of two trains and two point machines, which share a line, a subsystem, part and code."""

TRAINS = {
    "assets": "asset,parent,type,line,depot|T1,,set,1,N|T2,,set,2,N|C1,T1,car,,|C2,T2,car,,",
    "usage": "asset,date,km,hours,cycles|T1,2021-01-01,0,0,|T1,2022-05-16,50000,5000,|"
    "T2,2021-01-01,0,0,|T2,2022-05-16,150000,5000,",
    "bom": "type,subsystem,part|car,Doors,door|car,Electrical,relay",
    "events": "date,asset,part,code,downtime_hours|2021-02-01,C1,door,D1,48|"
    "2021-06-01,C2,relay,E1,24|2022-04-01,C1,relay,E1,216",
    "targets": "subsystem,mtbf|,3000|Electrical,4000",
}
_FIXED = {
    "assets": "P1,,point machine,1,N|P2,,point machine,9,N",
    "usage": "P1,2021-01-01,,0,0|P1,2022-05-16,,12000,9000|"
    "P2,2021-01-01,,0,0|P2,2022-05-16,,12000,7000",
    "bom": "point machine,Drive,motor|point machine,Electrical,relay",
    "events": "2021-03-01,P1,motor,M1,6|2022-04-02,P1,relay,E1,12|2022-04-03,P2,motor,M1,3|"
    "2022-04-04,P2,motor,M1,3",
}
BOTH = TRAINS | {name: f"{TRAINS[name]}|{rows}" for name, rows in _FIXED.items()}
PLANT = {name: f"{TRAINS[name].split('|')[0]}|{rows}" for name, rows in _FIXED.items()}
