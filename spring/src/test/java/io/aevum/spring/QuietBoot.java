package io.aevum.spring;

import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import org.springframework.boot.test.context.SpringBootTest;

/** A Boot test that logs nothing, since many of the samples are meant to fail, and reads no application.properties. */
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@SpringBootTest(
        properties = {
            "spring.config.name=none",
            "spring.main.banner-mode=off",
            "spring.main.web-application-type=none",
            "spring.test.print-condition-evaluation-report=false",
            "logging.level.root=off"
        })
@interface QuietBoot {}
