package org.feedertwin.format.opendss;

import org.feedertwin.format.opendss.syntax.ScriptFault;

/** Bounds the work that a short script can ask for. */
final class Budget {
    private static final long MAX_ELEMENTS_SOLVED = 3_000_000;
    private static final int MAX_SOLUTIONS = 1000;
    private static final long MAX_PATTERN_STEPS = 500_000_000;
    private static final long MAX_STEPS_A_NAME = 1_000_000;

    private long elementsSolved;
    private int solutions;
    private long patternSteps;
    private long searchStart;

    void spendSolution(int elements) {
        elementsSolved += elements;
        if (++solutions > MAX_SOLUTIONS || elementsSolved > MAX_ELEMENTS_SOLVED) {
            throw new ScriptFault("the script solves and changes the circuit again and again, past the limit of "
                    + MAX_SOLUTIONS + " solutions or " + MAX_ELEMENTS_SOLVED + " elements solved in all");
        }
    }

    /** Starts the count for one name. */
    void beginSearch() {
        searchStart = patternSteps;
    }

    void spendPatternStep() {
        if (++patternSteps > MAX_PATTERN_STEPS || patternSteps - searchStart > MAX_STEPS_A_NAME) {
            throw new ScriptFault("the patterns of batchedit pass the limit of " + MAX_STEPS_A_NAME
                    + " steps a name or " + MAX_PATTERN_STEPS + " in all");
        }
    }
}
