package io.aevum.server.internal.lua.compiler;

import java.util.Locale;

/** The kinds of word in a chunk. */
enum Token {
    AND,
    BREAK,
    DO,
    ELSE,
    ELSEIF,
    END,
    FALSE,
    FOR,
    FUNCTION,
    IF,
    IN,
    LOCAL,
    NIL,
    NOT,
    OR,
    REPEAT,
    RETURN,
    THEN,
    TRUE,
    UNTIL,
    WHILE,

    // Of two symbols that start alike, the longer comes first.
    ELLIPSIS("..."),
    CONCAT(".."),
    EQUAL("=="),
    NOT_EQUAL("~="),
    LESS_EQUAL("<="),
    GREATER_EQUAL(">="),
    LESS("<"),
    GREATER(">"),
    ASSIGN("="),
    PLUS("+"),
    MINUS("-"),
    STAR("*"),
    SLASH("/"),
    PERCENT("%"),
    CARET("^"),
    HASH("#"),
    OPEN_PAREN("("),
    CLOSE_PAREN(")"),
    OPEN_BRACE("{"),
    CLOSE_BRACE("}"),
    OPEN_BRACKET("["),
    CLOSE_BRACKET("]"),
    SEMICOLON(";"),
    COLON(":"),
    COMMA(","),
    DOT("."),

    NAME("<name>"),
    NUMBER("<number>"),
    STRING("<string>"),
    EOF("<eof>"),
    /** A character that starts no token. */
    STRAY("<stray>");

    final String text;

    Token() {
        this.text = name().toLowerCase(Locale.ROOT);
    }

    Token(String text) {
        this.text = text;
    }
}
