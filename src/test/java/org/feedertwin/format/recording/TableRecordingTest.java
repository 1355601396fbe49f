package org.feedertwin.format.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.feedertwin.format.recording.RecordingOptions.DateOrder;
import org.feedertwin.format.recording.RecordingOptions.Labels;
import org.feedertwin.network.Conditions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableRecordingTest extends RecordingFixture {
    private static final String NOON = "2012-01-20T12:00";

    @Test
    void aLongTableGivesEachKindItsReading() {
        Conditions conditions = read(
                        "time,device,p_kw,q_kvar,v_volts,produced_kw,estimated",
                        NOON + ",HOME,3,,240,,",
                        NOON + ",engine,5,,,,",
                        NOON + ",roof,6,-2,251,4,true",
                        NOON + ",svc,0,-9,,,")
                .at(null, feeder)
                .conditions();
        assertThat(conditions.loadKw(0)).isEqualTo(3);
        assertThat(conditions.loadKvar(0)).isEqualTo(1.5);
        assertThat(conditions.hasLoadReading(1)).isFalse();
        assertThat(conditions.generatorKvar(0)).isEqualTo(1);
        assertThat(conditions.availableKw(0)).isEqualTo(6);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time,home~2012-01-20T12:00+11:00,2~2012-01-20T12:30+11:00,3",
                ",Load.Home~2012-01-20 12:30:00,3~2012-01-20 12:00:00,2",
                "Exported,2012-02-01~Zeitpunkt;home (kW)~20.01.2012 12:00;2,0~20.01.2012 12:30;3,0",
                "Date,Time,home [Wh]~20/01/2012,12:00 PM,1000~20/01/2012,12:30 PM,1500",
                "timestamp,home~,kWh~2012-01-20 12:00,1~2012-01-20 12:30,1.5",
                ",interval_end,home_kwh~0,2012-01-20 12:30,1~1,2012-01-20 13:00,1.5",
                "start,end,home~2012-01-20 12:00,2012-01-20 12:30,2~2012-01-20 12:30,2012-01-20 13:00,3",
                "Time (UTC),home~2012-01-20 01:00,2~2012-01-20 01:30,3",
                "time,home~2012-01-20 12:00:02,2~2012-01-20 12:29:58,3",
                "Device,Power (W),Time~home,2000,2012-01-20 12:00~home,3000,2012-01-20 12:30",
                "time,device,kwh~2012-01-20 12:00,home,1~2012-01-20 12:30,home,1.5",
                "time,home~,-~2012-01-20 12:00,2~2012-01-20 12:30,3~Total,5",
                "time,home,remarks~2012-01-20 12:00,2,~2012-01-20 12:30,3,read on site",
                "time,home,unit~2012-01-20 12:00,1,kWh~2012-01-20 12:30,1.5,kWh",
                "time,device,value,uom~2012-01-20 12:00,home,1000,Wh~2012-01-20 12:30,home,1500,WH",
                "utc_timestamp,home~2012-01-20 01:00,2~2012-01-20 01:30,3",
                "DateTimeGMT,home~2012-01-20 01:00,2~2012-01-20 01:30,3",
                "Time (UTC+10),home~2012-01-20 11:00,2~2012-01-20 11:30,3",
                "Half Hour Ending,home~2012-01-20 12:30,2~2012-01-20 13:00,3",
                "Date,Time,home~20/01/2012,12:00 - 12:30,2~20/01/2012,12:30 - 13:00,3",
                "time,home~20/01/2012 12:00-12:30,2~20/01/2012 12:30-13:00,3",
                "time,home~2012-01-19T20:00-05:00,2~2012-01-19T20:30-05:00,3",
                "Date,Exported by~Week 3,me~time,home~2012-01-20 12:00,2~2012-01-20 12:30,3",
                "Datum;Uhrzeit;home~20.01.2012;12:00;2~20.01.2012;12:30;3",
                "date,time,home~20120120,1200,2~20120120,1230,3",
                "date,time,home~2012-01-20 00:00:00,12:00:00,2~2012-01-20 00:00:00,12:30:00,3",
                "End Date,End Time,home~20/01/2012,12:30,2~20/01/2012,13:00,3",
                "Date,Interval End Time,home~20/01/2012,12:30,2~20/01/2012,13:00,3",
                "Start Date,Start Time,End Date,End Time,home~20/1/2012,12:00,20/1/2012,12:30,2~20/1/2012,12:30,20/1/2012,13:00,3",
                "CUSTOMER_ID,READ_AT,USAGE_KWH~home,2012-01-20 12:00,1~home,2012-01-20 12:30,1.5",
                "time,meter,Import (kWh),Export (kWh)~2012-01-20 12:00,home,1.5,0.5~2012-01-20 12:30,home,1.5,0"
            })
    void manyLayoutsGiveTheSameTwoHalfHours(String text) {
        LoadedRecording recording = read(text.split("~"));
        assertThat(recording.first()).isEqualTo(time(NOON + "+11:00"));
        assertThat(homeKw(recording)).containsExactly(2, 3);
    }

    @Test
    void aWideTableMayHaveReactivePower() {
        assertThat(each(read("time,home,home (kvar)", NOON + ",3,-1"), conditions -> conditions.loadKvar(0)))
                .containsExactly(-1);
    }

    @Test
    void aNameThatTwoClassesShareNeedsItsClass() {
        feeder = feeder(SYDNEY, 30, "home");
        assertRefused(":1: 'home' may mean load.home or pv.home", "time,home", NOON + ",1");
        LoadedRecording recording = read("time,load.home,PVSystem.home", NOON + ",1,2");
        assertThat(homeKw(recording)).containsExactly(1);
        assertThat(sunKw(recording)).containsExactly(2);
    }

    @Test
    void theDatesOfTheWholeFileSettleDayAndMonth() {
        assertThat(read("time,home", "1/2/2012 12:00,1", "1/13/2012 12:00,1").first())
                .isEqualTo(time("2012-01-02T12:00+11:00"));
        assertThat(read("time,home", "1/2/2012 12:00,1", "13/2/2012 12:00,1").first())
                .isEqualTo(time("2012-02-01T12:00+11:00"));
        assertRefused(":3: '1/14/2012' is no date in the order dmy", "time,home", "13/1/2012,1", "1/14/2012,1");
        assertRefused("give --date-order", "time,home", "24-01-01,1", "24-01-02,1");
        assertRefused(
                ":2: day and month are ambiguous in '1/2/2012', and no other date settles it; give --date-order",
                "time,home",
                "1/2/2012,1");
        dateOrder = DateOrder.MDY;
        assertThat(read("time,home", "1/2/2012,1").first()).isEqualTo(time("2012-01-02T00:00+11:00"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "time,device,p_kw~2012-01-20,home,1~2012-01-20,hmoe,1|:3: the feeder has no load or device 'hmoe'; did you mean 'home'?",
                "time,GC~2012-01-20,1|give --map FILE",
                "time,home,load.home~2012-01-20,1,1|load.home has readings under two names",
                "time,home,Home~2012-01-20,1,1|two columns for 'home'",
                "time,home~2012-01-20,lots|:2: 'home' is 'lots', which is not a number",
                "time,home~2012-01-20,1~noon,1|:3: 'noon' is not a date",
                "time,home,shpo~2012-01-20,1,~2012-01-21,1,2|:1: the feeder has no load or device 'shpo'; did you mean 'shop'?",
                "time,home,shop~,kW,A~2012-01-20,1,1|:2: the unit is 'A'",
                "time,device,p_kw,unit~2012-01-20,home,1,kWh|:2: the unit is 'kWh', but the heading says kw",
                "time,device,consumption~2012-01-20,home,1|'consumption' may be energy or power",
                "Demand (W)~time,home~2012-01-20,1|:1: the title speaks of (W)",
                "time,device,p_kw,import_kw~2012-01-20,home,1,1|measure the same power",
                "time,home~2012-01-20 24:00,1|:2: 24:00 suggests",
                "Energy in kWh~time,home~2012-01-20,1|:1: the title speaks of kWh",
                "time,home (kWh)~2012-01-20,1|give --step-minutes",
                "time,device,p_kw,q_kvr~2012-01-20,home,1,1|did you mean 'q_kvar'?",
                "time,device,amps~2012-01-20,home,1|needs one named p_kw",
                "2012-01-20,1~2012-01-21,1|:1: there is no header",
                "time,home|has no readings"
            })
    void namesTheLineAndTheCause(String text, String message) {
        assertRefused(message, text.split("~"));
    }

    @Test
    void optionsSayWhatTheFileDoesNot() {
        unit = Unit.WH;
        labels = Labels.END;
        timezone = ZoneOffset.ofHours(10);
        step = Duration.ofMinutes(30);
        LoadedRecording recording = read("time,home", "2012-01-20 24:00,500");
        assertThat(recording.first()).isEqualTo(time("2012-01-20T23:30+10:00"));
        assertThat(homeKw(recording)).containsExactly(1);
    }

    @Test
    void aMapAddsScalesAndSharesChannels() {
        map("a,,load.*,2", ",b,home", "any,sun,pv.*,-1");
        LoadedRecording recording = read("time,a,b,sun,spare", NOON + ",1,5,-4,9");
        assertThat(homeKw(recording)).containsExactly(7);
        assertThat(each(recording, conditions -> conditions.loadKw(1))).containsExactly(2);
        assertThat(sunKw(recording)).containsExactly(4);
        assertThat(recording.notes()).contains("Channels that the map does not use: spare.");
    }

    @Test
    void aMapMustNameWhatThereIs() {
        map("meter1,,home", "metre2,,shop");
        assertRefused("has nothing for this device under 'metre2'", "time,meter1,meter2", NOON + ",1,1");
        map("a,,load.*", "a,,home");
        assertRefused("map.csv:3: line 2 already ties a to load.home", "time,a", NOON + ",1");
        map("a,,rooof");
        assertRefused(
                "map.csv:2: the feeder has no load or device 'rooof'; did you mean 'roof'?", "time,a", NOON + ",1");
    }

    @Test
    void gapsAndDuplicatesAreCounted() {
        String[] lines = {
            "time,home,roof",
            "2012-01-20 10:00,1,5",
            "2012-01-20 10:30,9,5",
            "2012-01-20 11:00,NaN,5",
            "2012-01-20 12:30,4,",
            "2012-01-20 10:30,3,5",
            "2012-01-20 13:00,5,5"
        };
        LoadedRecording recording = read(lines);
        assertThat(homeKw(recording)).containsExactly(1, 3, 2, 4, 5);
        assertThat(sunKw(recording)).containsExactly(5, 5, 5, 0, 5);
        assertThat(recording.summary().missingIntervals()).isEqualTo(2);
        assertThat(recording.summary().missingReadings()).isEqualTo(2);
        assertThat(recording.summary().duplicates()).isEqualTo(2);
        assertWarns(recording, "1 with another value, first home at 2012-01-20T10:30:00+11:00");
        fillGaps = Duration.ofMinutes(90);
        assertThat(homeKw(read(lines))).containsExactly(1, 3, 3, 3, 3, 4, 5);
    }

    @Test
    void atChoosesTheIntervalThatATimeLiesIn() {
        LoadedRecording recording = read("time,home", "2012-01-20 06:00,1", NOON + ",2");
        assertThat(recording.at("12:10", feeder).conditions().loadKw(0)).isEqualTo(2);
        assertThat(recording.at("2012-01-19T19:00Z", feeder).conditions().loadKw(0))
                .isEqualTo(1);
        assertThatThrownBy(() -> recording.at(null, feeder))
                .hasMessageContaining("2 intervals")
                .hasMessageContaining("--at");
        assertThatThrownBy(() -> recording.at("9:00", feeder))
                .hasMessageContaining("no reading for 2012-01-20T09:00:00+11:00");
        assertThatThrownBy(() ->
                        read("time,home", NOON + ",1", "2012-01-21T12:00,1").at("12:00", feeder))
                .hasMessageContaining("needs a date");
    }

    @Test
    void warnsOfWhatLooksWrong() {
        assertWarns(read("time,roof", NOON + ",4200"), "twice the inverter's rating for roof");
        assertWarns(read("time,home", NOON + ",850"), "give --unit w");
        assertWarns(read("time,roof", NOON + ",-4"), "PV is negative for roof");
        assertWarns(read("time,roof", "2012-01-20T01:00,4"), "PV at night for roof");
        assertWarns(read("time,roof", NOON + ",4"), "No readings for 2 loads (home, shop)");
        String[] day = IntStream.rangeClosed(0, 48)
                .mapToObj(k -> k == 0
                        ? "time,home,roof"
                        : LocalDateTime.of(2012, 1, 20, 0, 0).plusMinutes(30L * k) + "," + k + ",0.004")
                .toArray(String[]::new);
        assertWarns(read(day), "running total");
        assertWarns(read(day), "--labels end");
        assertWarns(read(day), "under 0.3 % of the rating or the stated load for roof");
    }

    @Test
    void nightIsJudgedByTheFilesClockWhereTheFeederHasNone() {
        feeder = feeder(ZoneOffset.UTC, 30, "roof");
        assertThat(read("time,home,shop,roof", NOON + "+11:00,1,1,4").warnings())
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "time,Import (kWh),Export (kWh)~2012-01-20 12:00,1,0~2012-01-20 12:30,0,1.5|,import,home~,export,home",
                "time,nmi,suffix,kwh~2012-01-20 12:00,7,E1,1~2012-01-20 12:00,7,B1,0~2012-01-20 12:30,7,E1,0~2012-01-20 12:30,7,B1,1.5|7,,home",
                "time,meter,import_kwh,export_kwh~2012-01-20 12:00,7,1,0~2012-01-20 12:30,7,0,1.5|7,,home"
            })
    void exportOffsetsImportAndIsNotTakenForGrossPv(String fileAndMap) {
        String[] parts = fileAndMap.split("\\|");
        map(parts[1].split("~"));
        LoadedRecording recording = read(parts[0].split("~"));
        assertThat(homeKw(recording)).containsExactly(2, -3);
        assertWarns(recording, "only import and export");
    }

    @Test
    void exportThatIsWrittenNegativeIsNoticedAndAScaleTurnsItRound() {
        String[] lines = {"time,export", NOON + ",-3"};
        map(",export,home");
        assertWarns(read(lines), "adds to a load instead of offsetting it");
        map(",export,home,-1");
        assertThat(homeKw(read(lines))).containsExactly(-3);
        assertThat(read(lines).warnings()).noneMatch(warning -> warning.contains("adds to a load"));
    }

    @Test
    void aMidnightUnderTheOldDateClosesItsDay() {
        String rows = "~20/1/2012,22:30,1~20/1/2012,23:00,2~20/1/2012,23:30,3~20/1/2012,0:00,4~21/1/2012,0:30,5";
        assertThat(homeKw(read(("date,end time,home" + rows).split("~")))).containsExactly(1, 2, 3, 4, 5);
        assertRefused(":5: 0:00 at the end of its day suggests", ("date,time,home" + rows).split("~"));
    }

    @Test
    void rowsThatOnlyAnUnreadColumnTellsApartAreRefused() {
        String rows = IntStream.rangeClosed(1, 24)
                .mapToObj(hour -> "~2012-01-20," + hour + ",home," + hour)
                .collect(Collectors.joining());
        assertRefused("three or more different readings", ("date,hour,device,p_kw" + rows).split("~"));
    }

    @Test
    void aBaseScalesOneMeterToEachDevicesOwnSize() {
        map(",GC,load.*,,0.5", ",GG,pv.*,,2");
        Conditions conditions =
                read("time,GC,GG", NOON + ",1,1.5").at(null, feeder).conditions();
        assertThat(List.of(conditions.loadKw(0), conditions.loadKw(1), conditions.availableKw(0)))
                .containsExactly(4.0, 8.0, 7.5);
    }

    @Test
    void aZoneThatATitleOrARemarkNamesIsPointedOut() {
        assertWarns(read("Time zone,UTC", "time,home", NOON + ",1"), ":1: the file speaks of UTC");
        assertWarns(read("time,tz,home", NOON + ",Europe/Paris,1"), ":2: the file speaks of Europe/Paris");
        assertThat(read("Australia/Sydney", "time,home", NOON + ",1").warnings())
                .noneMatch(text -> text.contains("speaks"));
    }
}
