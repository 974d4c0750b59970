import pytest

from tests.builders import at
from tests.files.line_ups import column, read

ROW = "Mistral;155;8,4;2026-03-02 04:00;2026-03-02 16:00;K2"


@pytest.mark.parametrize(
    "headers",
    [
        "Vessel's Name;Length O.A.;Draught At Arrival;E.T.A.;Est. Time of Sailing;Berth No.",
        "VSL_NM;VSL_LEN;MAX_DRFT;ARR_DTTM;DEP_DTTM;BRTH_CD",
        "shipName;shipLenght;draugth;estimatedArival;estimatedDeparture;berthName",
        "Nombre del buque;Eslora;Calado máximo;Llegada prevista;Salida prevista;Muelle",
        "VAIXELLNOM;ESLORA_METRES;CALAT_METRES;ARRIBADA;SORTIDA;MOLLCODI",
        "Navio;Comprimento;Calado;Previsão de chegada;Previsão de saída;Berço",
        "Nom du navire;Longueur;Tirant d'eau;Arrivée prévue;Départ prévu;Poste à quai",
        "Schiffsname;Länge;Tiefgang;Ankunftszeit;Abfahrtszeit;Liegeplatz",
        "Scheepsnaam;Lengte;Diepgang;Verwachte aankomst;Vertrektijd;Ligplaats",
        "Nome nave;Lunghezza;Pescaggio;Arrivo previsto;Partenza prevista;Banchina",
        "Όνομα πλοίου;Μήκος;Βύθισμα;Άφιξη;Αναχώρηση;Προβλήτα",
        "GEMİ ADI;Tam Boy;Su Çekimi;Tahmini Varış;Tahmini Kalkış;Rıhtım",
        "Tên tàu;Chiều dài;Mớn nước;Thời gian đến;Thời gian rời;Cầu bến",
        "中文船名;船长(米);吃水;预计到港时间;预计离港时间;泊位",
        "선명;전장;흘수;접안(예정)일시;출항(예정)일시;선석",
    ],
)
def test_the_trades_words_are_known_in_each_language(headers):
    arrivals = read(f"{headers}\n{ROW}")
    (ship,) = arrivals.ships
    found = (ship.name, ship.length_m, ship.draft_m, ship.eta, ship.etd, ship.preferred_quay)
    assert found == ("Mistral", 155, 8.4, at(4), at(16), "K2")
    assert not arrivals.doubts


def test_columns_with_no_telling_header_are_known_by_their_cells_and_stay_in_doubt():
    arrivals = read("""Pois;Alus;Pituus;Syväys;Tulo;Laituri
        2026-03-02 16:00;Mistral;155;8,4;2026-03-02 04:00;K2
        2026-03-03 09:00;Nordkap;210;11,2;2026-03-02 19:00;K1""")
    assert column(arrivals, "handling_min") == [720, 840]
    assert column(arrivals, "draft_m") == [8.4, 11.2]
    assert column(arrivals, "preferred_quay") == ["K2", "K1"]
    assert "'Pituus' was taken for Length" in " ".join(arrivals.doubts)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("ARR_DAY,ARR_DATE,ARR_TIME", "Mon,2026-03-02,04:00"),
        ("eta_date,cutoff_date,cutoff_time,eta_time", "2026-03-02,2026-03-01,17:00,04:00"),
        ("Date Entrée au Port,Heure Entrée au Port", "02/03/2026,04:00"),
        ("ETADIA,ETAHORA", "2026-03-02,0400"),
        ("Date,Day,Arrive", "2 Mar 2026,Monday,4:00 AM"),
    ],
)
def test_a_date_is_paired_with_its_own_time(headers, cells):
    text = f"Vessel,LOA,Hours,{headers}\nMistral,155,6,{cells}"
    assert column(read(text, date_order="dmy"), "eta") == [at(4)]


def test_a_cut_off_is_never_the_time_of_a_date_that_has_none():
    arrivals = read("Vessel,LOA,Hours,ETA,Cut-off time\nMistral,155,6,2026-03-02,17:00")
    assert column(arrivals, "eta") == [at(0)]
    assert "no time of day" in arrivals.doubts[0]


def test_the_greatest_draft_counts_but_not_the_air_draft():
    arrivals = read("""Vessel;LOA;ETA;Hours;Draft (fwd);Draft (aft);Air draft
        Mistral;155;2026-03-02 04:00;6;7,5;9,8;41
        Nordkap;155;2026-03-02 04:00;6;7,10/8,20;TBC;41
        Boreas;155;2026-03-02 04:00;6;7,70 EK;;41
        Zephyr;155;2026-03-02 04:00;6;TBA;;41
        Notos;155;2026-03-02 04:00;6;F 6.1m A 6.9m;;41""")
    assert column(arrivals, "draft_m") == [9.8, 8.2, 7.7, None, 6.9]


def test_other_columns_are_kept_as_details_and_a_ships_code_is_not_a_call_id():
    (ship,) = read("""Vessel ID,Vessel,Voyage,LOA,ETA,Hours,Agent,Cargo
        MSTR,Mistral,21W,155,2026-03-02 04:00,6,North & Co,""").ships
    assert ship.id == "Mistral 21W"
    assert ship.details == {"Vessel ID": "MSTR", "Voyage": "21W", "Agent": "North & Co"}


@pytest.mark.parametrize(
    "ref", ["26/4410", "26-0012", "2026/441", "2026-0441", "441/2026", "26/441"]
)
def test_a_call_number_with_the_year_in_it_is_not_a_date(ref):
    (ship,) = read(f"Ref,Vessel,LOA,ETA,Hours\n{ref},Mistral,155,2026-03-02 04:00,6").ships
    assert (ship.id, ship.eta) == (ref, at(4))


def test_ships_or_berths_called_a_and_d_are_not_arrivals_and_departures():
    arrivals = read("Ship,LOA,ETA,Hours\nA,100,2026-03-02 04:00,5\nD,100,2026-03-02 09:00,5")
    assert column(arrivals, "name") == ["A", "D"]
