package io.aevum.spring;

import org.springframework.boot.SpringBootConfiguration;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.data.redis.RedisAutoConfiguration;

/** The application under test: Boot's Redis support, and nothing that would slow its start. */
@SpringBootConfiguration
@ImportAutoConfiguration(RedisAutoConfiguration.class)
class Application {}
