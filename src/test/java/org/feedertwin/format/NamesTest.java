package org.feedertwin.format;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NamesTest {
    private static final List<String> KEYS = List.of("id", "network", "voltage", "interval_minutes", "timezone");

    @ParameterizedTest
    @CsvSource({"netwrok,network", "Time_Zone,timezone", "interval,interval_minutes", "voltages,voltage"})
    void findsWhatWasMeant(String written, String meant) {
        assertThat(Names.nearest(written, KEYS)).contains(meant);
    }

    @Test
    void suggestsNothingFar() {
        assertThat(Names.didYouMean("colour", KEYS)).isEmpty();
        assertThat(Names.didYouMean("xy", KEYS)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "*,a,true",
        "a*,ab,true",
        "*b,ab,true",
        "a*c*e,abcde,true",
        "ab*b,ab,false",
        "a*c,ab,false",
        "a.,ab,false"
    })
    void aStarStandsForAnyRun(String pattern, String name, boolean matches) {
        assertThat(Names.matches(pattern, name)).isEqualTo(matches);
    }
}
