package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class GreetingTest {
    @Test
    void theReadmesProgramGetsItsGreetingBack() {
        PrintStream console = System.out;
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        System.setOut(new PrintStream(printed, true));
        try {
            Greeting.main(new String[0]);
        } finally {
            System.setOut(console);
        }

        assertEquals("hello\n", printed.toString());
    }
}
