package io.aevum.server.internal.catalog;

/**
 * Where a command names members of the collection at its first key, so that a pipeline can fetch them ahead. The
 * members are counted back from the end of the request, because options may come before them.
 */
public enum MemberSpec {
    /** Each word after the key is a member, as in SADD. */
    EACH_WORD(1, 0),

    /** Each member has a word after it, as in HSET. */
    BEFORE_VALUES(2, 1),

    /** Each member has a word before it, as in ZADD. */
    AFTER_SCORES(2, 0);

    /** No member comes before this word, which is the one after the key. */
    public static final int FIRST_INDEX = 2;

    private final int step;
    private final int wordsAfter;

    MemberSpec(int step, int wordsAfter) {
        this.step = step;
        this.wordsAfter = wordsAfter;
    }

    /** The index of the last member in a request of so many words. */
    public int lastIndex(int words) {
        return words - 1 - wordsAfter;
    }

    /** The distance from one member to the next. */
    public int step() {
        return step;
    }
}
