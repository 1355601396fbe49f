package org.feedertwin.format.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import org.feedertwin.format.InputException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
    private static final ZoneId SYDNEY = ZoneId.of("Australia/Sydney");

    private static Instant parse(String text) {
        return Times.parse(text, SYDNEY, InputException::new);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2012-01-25T13:30:00+11:00",
                "2012-01-25T13:30+1100",
                "2012-01-25 13:30:00.000+11",
                "2012-01-25T13:30:00+11:00[Australia/Sydney]",
                "2012-01-24T21:30:00-05:00",
                "2012-01-25t02:30:00z",
                "2012-01-25 02:30 UTC",
                "2012-01-25 12:30 AEST",
                "2012-01-25 08:00 UTC+5:30",
                "2012-01-25  13:30",
                "2012/1/25 13:30",
                "25/01/2012 13:30",
                "1/25/12 1:30 PM",
                "1/25/2012, 1:30:00\u202Fp.m.",
                "25.01.2012 13.30",
                "25-Jan-12 13:30",
                "25/Jan/2012:13:30:00",
                "Wed, 25 Jan 2012 13:30:00 +1100",
                "January 25th, 2012 at 1:30pm",
                "20120125T133000",
                "201201251330",
                "20120125T023000Z",
                "40933.5625",
                "1327458600",
                "1327458600000"
            })
    void readsTheCommonSpellings(String text) {
        assertThat(parse(text)).isEqualTo(Instant.parse("2012-01-25T02:30:00Z"));
    }

    @ParameterizedTest
    @CsvSource({
        "2012-01-25 12:00 AM,2012-01-25T00:00",
        "2012-01-25 12:00 PM,2012-01-25T12:00",
        "2012-01-25 24:00,2012-01-26T00:00",
        "2012-01-25,2012-01-25T00:00",
        "01.02.2012,2012-02-01T00:00"
    })
    void knowsMidnightFromNoon(String text, LocalDateTime expected) {
        assertThat(parse(text)).isEqualTo(expected.atZone(SYDNEY).toInstant());
    }

    @ParameterizedTest
    @CsvSource({
        "01/02/2012 12:00,day and month are ambiguous",
        "2012-10-07T02:30,does not exist",
        "2013-04-07T02:30,'add its offset, +11:00 or +10:00'",
        "2012-02-30T12:00,is not a date",
        "2012-01-25 24:30,is not a date",
        "2012-01-25 13:30 PM,is not a date",
        "2012-01-25 13:30 EST,is not a date",
        "2012-01-25-13,is not a date",
        "2012012513,is not a date",
        "17,is not a date"
    })
    void refusesWhatItCannotBeSureOf(String text, String message) {
        assertThatThrownBy(() -> parse(text)).hasMessageContaining(message);
    }
}
