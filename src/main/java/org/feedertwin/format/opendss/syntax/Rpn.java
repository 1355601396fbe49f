package org.feedertwin.format.opendss.syntax;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/** OpenDSS's calculator for values in brackets: reverse Polish notation, with angles in degrees. */
final class Rpn {
    private final Deque<Double> stack = new ArrayDeque<>();

    private Rpn() {}

    static double evaluate(List<Value> tokens) {
        Rpn calculator = new Rpn();
        for (Value token : tokens) {
            double number = token.text().length() == 1
                            && !Character.isDigit(token.text().charAt(0))
                    ? Double.NaN
                    : Value.literal(token.text());
            if (Double.isNaN(number)) {
                calculator.apply(token);
            } else {
                calculator.stack.push(number);
            }
        }
        return calculator.pop();
    }

    private void apply(Value operator) {
        switch (operator.word()) {
            case "+" -> binary((y, x) -> y + x);
            case "-" -> binary((y, x) -> y - x);
            case "*" -> binary((y, x) -> y * x);
            case "/" -> binary((y, x) -> y / x);
            case "^" -> binary(Math::pow);
            case "atan2" -> binary((y, x) -> Math.toDegrees(Math.atan2(y, x)));
            case "sqrt" -> stack.push(Math.sqrt(pop()));
            case "sqr" -> stack.push(Math.pow(pop(), 2));
            case "inv" -> stack.push(1 / pop());
            case "ln" -> stack.push(Math.log(pop()));
            case "log10" -> stack.push(Math.log10(pop()));
            case "exp" -> stack.push(Math.exp(pop()));
            case "sin" -> stack.push(Math.sin(Math.toRadians(pop())));
            case "cos" -> stack.push(Math.cos(Math.toRadians(pop())));
            case "tan" -> stack.push(Math.tan(Math.toRadians(pop())));
            case "asin" -> stack.push(Math.toDegrees(Math.asin(pop())));
            case "acos" -> stack.push(Math.toDegrees(Math.acos(pop())));
            case "atan" -> stack.push(Math.toDegrees(Math.atan(pop())));
            case "pi" -> stack.push(Math.PI);
            case "rollup" -> stack.push(top());
            case "rolldn" -> pop();
            case "swap" -> {
                double x = pop();
                double y = pop();
                stack.push(x);
                stack.push(y);
            }
            default -> throw new ScriptFault(operator + " is neither a number nor an operator");
        }
    }

    private void binary(DoubleBinaryOperator operator) {
        double x = pop();
        stack.push(operator.applyAsDouble(pop(), x));
    }

    private double top() {
        if (stack.isEmpty()) {
            throw new ScriptFault("the expression has too few numbers; operators follow them, as in (12.47 3 sqrt /)");
        }
        return stack.getFirst();
    }

    private double pop() {
        double x = top();
        stack.pop();
        return x;
    }
}
