package io.aevum.macos.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.aevum.core.EventLoop;
import io.aevum.core.spi.Backend;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class NettyBindingTest {
    @ParameterizedTest
    @EnumSource
    void everyBoundMemberResolves(NettyKqueue.Member member) {
        assertThat(member.resolve().type().returnType()).isEqualTo(int.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"x86_64", "aarch_64"})
    void theLibraryOfEachProcessorIsOnTheClassPath(String processor) throws IOException {
        String name = "/META-INF/native/libio_aevum_internal_netty_transport_native_kqueue_" + processor + ".jnilib";
        try (InputStream library = getClass().getResourceAsStream(name)) {
            assertThat(new String(library.readAllBytes(), StandardCharsets.ISO_8859_1).contains("keventWait"))
                    .isTrue();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {NettyKqueue.NATIVE_CLASS, "io.aevum.internal.io.netty."})
    void missingClassesGiveACauseThatNamesNettysVersion(String hidden) throws ReflectiveOperationException {
        Method load =
                new Hiding(hidden).loadClass(NativeLibrary.class.getName()).getDeclaredMethod("load");
        load.setAccessible(true);
        assertThat((Throwable) load.invoke(null))
                .isInstanceOf(UnsupportedOperationException.class)
                .hasMessageMatching(".*version found: 4\\.\\d+\\.\\d+.*io.netty.*");
    }

    @Test
    @DisabledOnOs(OS.MAC)
    void onOtherSystemsTheProviderTouchesNothingOfNettys() throws ReflectiveOperationException {
        Hiding loader = new Hiding("io.aevum.internal.io.netty.");
        Backend backend = (Backend)
                loader.loadClass(KqueueBackend.class.getName()).getConstructor().newInstance();
        assertThat(backend.suitsPlatform()).isFalse();
        assertThat(backend.unavailabilityCause()).hasMessageContaining("macOS only");
        assertThat(loader.refused).isEmpty();
    }

    @Test
    void theDefaultLoopHasThePlatformsBackEnd() {
        String usual = OS.MAC.isCurrentOs() ? "kqueue" : OS.LINUX.isCurrentOs() ? "epoll" : "select";
        try (EventLoop loop = EventLoop.create(16)) {
            assertThat(loop.apiName()).isEqualTo(System.getProperty("aevum.expectedBackend", usual));
        }
    }

    /** Loads this module's classes afresh, as on a class path that lacks some of Netty's. */
    private static final class Hiding extends ClassLoader {
        private final String hidden;
        private final List<String> refused = new ArrayList<>();

        Hiding(String hidden) {
            super(NettyBindingTest.class.getClassLoader());
            this.hidden = hidden;
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (name.startsWith(hidden)) {
                refused.add(name);
                throw new ClassNotFoundException(name);
            }
            if (!name.startsWith("io.aevum.macos.") || findLoadedClass(name) != null) {
                return super.loadClass(name, resolve);
            }
            try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
                byte[] code = file.readAllBytes();
                return defineClass(name, code, 0, code.length);
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }
    }
}
