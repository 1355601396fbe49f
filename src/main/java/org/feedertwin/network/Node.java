package org.feedertwin.network;

/** One conductor of one bus. */
public record Node(String bus, int number) {
    public static final int GROUND = 0;
    public static final int NEUTRAL = 4;

    /** The letter of a phase or of the neutral, else the number. */
    public static String letter(int number) {
        return number >= 1 && number <= NEUTRAL ? "abcn".substring(number - 1, number) : Integer.toString(number);
    }

    @Override
    public String toString() {
        return bus + "." + letter(number);
    }
}
