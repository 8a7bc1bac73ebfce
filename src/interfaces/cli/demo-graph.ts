// An invented archipelago: its ports, the islands that they are on, the ferry crossings between them, and the vessels
// that call at them. The console's examples are written against it.

export const DEMO_NODES = `~id,~label,name,population:int,founded:int,area:double,seats:int
brae,Island,Brae,,,212.5,
skarn,Island,Skarn,,,87.1,
tolla,Island,Tolla,,,34.8,
vey,Island,Vey,,,141.0,
alder,Port,Alder Quay,18200,1788,,
bram,Port,Bramwick,7400,1821,,
cove,Port,Cinder Cove,2100,1864,,
kiln,Port,Kiln Bay,5300,1839,,
lark,Port,Larkhythe,1250,1902,,
dun,Port,Dunmere,9600,1795,,
eel,Port,Eel Point,850,1911,,
moss,Port,Mossgate,3100,1856,,
nether,Port,Nether Sound,470,1934,,
fen,Port,Fennhaven,3900,1843,,
gull,Port,Gull Rock,120,1952,,
hol,Port,Holm End,640,1897,,
oster,Port,Osterwick,12800,1802,,
pike,Port,Pike Ness,1900,1878,,
rush,Port,Rushby,4400,1833,,
salt,Port,Saltings,760,1920,,
petrel,Vessel,Petrel,,,,420
marram,Vessel,Marram,,,,180
sandpiper,Vessel,Sandpiper,,,,60
teal,Vessel,Teal,,,,95
`;

export const DEMO_EDGES = `~from,~to,~label,minutes:int,fare:double
alder,brae,LocatedOn,,
bram,brae,LocatedOn,,
cove,brae,LocatedOn,,
kiln,brae,LocatedOn,,
lark,brae,LocatedOn,,
dun,skarn,LocatedOn,,
eel,skarn,LocatedOn,,
moss,skarn,LocatedOn,,
nether,skarn,LocatedOn,,
fen,tolla,LocatedOn,,
gull,tolla,LocatedOn,,
hol,tolla,LocatedOn,,
oster,vey,LocatedOn,,
pike,vey,LocatedOn,,
rush,vey,LocatedOn,,
salt,vey,LocatedOn,,
petrel,alder,CallsAt,,
petrel,oster,CallsAt,,
petrel,dun,CallsAt,,
marram,dun,CallsAt,,
marram,fen,CallsAt,,
sandpiper,gull,CallsAt,,
sandpiper,hol,CallsAt,,
teal,bram,CallsAt,,
teal,cove,CallsAt,,
alder,bram,Ferry,25,4.5
bram,alder,Ferry,25,4.5
alder,dun,Ferry,70,12
dun,alder,Ferry,75,12
dun,fen,Ferry,55,9.5
fen,dun,Ferry,55,9.5
alder,oster,Ferry,90,16
oster,alder,Ferry,95,16
oster,rush,Ferry,20,3.5
rush,oster,Ferry,20,3.5
dun,moss,Ferry,20,3.5
moss,dun,Ferry,20,3.5
alder,kiln,Ferry,15,3
kiln,alder,Ferry,15,3
bram,cove,Ferry,20,3.5
cove,eel,Ferry,45,8
eel,dun,Ferry,15,3
eel,fen,Ferry,40,7
fen,gull,Ferry,10,2
gull,hol,Ferry,15,2
hol,fen,Ferry,20,2.5
kiln,lark,Ferry,15,2.5
lark,bram,Ferry,20,3
moss,nether,Ferry,25,4
nether,eel,Ferry,15,2.5
rush,salt,Ferry,15,2.5
salt,pike,Ferry,20,3
pike,oster,Ferry,25,4
oster,moss,Ferry,60,11
kiln,pike,Ferry,50,9
`;
