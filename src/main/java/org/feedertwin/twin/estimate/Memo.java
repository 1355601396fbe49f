package org.feedertwin.twin.estimate;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Keeps the last few results of a pure function. Threads may share it, and none waits for another's computation. */
public final class Memo<K, V> {
    private final int capacity;
    private final Map<K, V> results = new LinkedHashMap<>();

    public Memo(int capacity) {
        this.capacity = capacity;
    }

    public V get(K key, Supplier<V> function) {
        V result;
        synchronized (results) {
            result = results.get(key);
        }
        if (result == null) {
            result = function.get();
        }
        synchronized (results) {
            results.remove(key);
            results.put(key, result);
            if (results.size() > capacity) {
                results.remove(results.keySet().iterator().next());
            }
        }
        return result;
    }
}
