from dataclasses import dataclass

SHELVES_NN: int = 12

@dataclass
class ParcelNN:
    code: int
    sender: str
    grams: int
    fragile: bool

    def postage(self) -> float:
        return 0.25 * float(self.grams) + 1.5

    def sticker(self) -> str:
        return f"{self.sender}/{self.code}"

class Local: ...
class Returned: ...

@dataclass
class Abroad:
    zone: int

RouteNN = Local | Abroad | Returned

def route_NN(parcel: ParcelNN) -> RouteNN:
    if parcel.grams == 0:
        return Returned()
    elif parcel.code > SHELVES_NN:
        return Abroad(parcel.code // SHELVES_NN)
    return Local()

def days_NN(route: RouteNN) -> int:
    match route:
        case Local():
            return 2
        case Abroad(zone):
            return 3 + zone
        case Returned():
            return 0

def shelf_NN(code: int) -> int | str:
    if code < 0:
        return "no such parcel"
    return code % SHELVES_NN

def next_shelf_NN(code: int) -> int | str:
    shelf = shelf_NN(code)
    if isinstance(shelf, str):
        return shelf
    return shelf + 1

def arrivals_NN(days: int) -> list[ParcelNN]:
    parcels: list[ParcelNN] = []
    for day in range(days):
        parcels.append(ParcelNN(code=day * 5, sender=f"shop{day}", grams=day % 4, fragile=day > 3))
    return parcels

def checksum_NN(code: int) -> int:
    rest = code
    digits = 0
    while rest > 0:
        if rest % 10 > 4:
            digits += rest % 10 - 4
        else:
            digits += 1
        rest = rest // 10
    return digits

def load_NN(parcels: list[ParcelNN]) -> int:
    weights = [parcel.grams * 2 for parcel in parcels if not parcel.fragile]
    load = 0
    for weight in weights:
        load += weight
    return load

def audit_NN(days: int) -> int:
    parcels = arrivals_NN(days)
    score = checksum_NN(days + NN) + load_NN(parcels)
    for parcel in parcels:
        score += days_NN(route_NN(parcel))
    match next_shelf_NN(score):
        case int(shelf):
            score += shelf
        case str(_):
            score = 0
    return score
