/** A small shop that uses Redis in the four ways that Spring applications commonly do. */
package example;
