package example;

import io.aevum.spring.EmbeddedAevum;

@EmbeddedAevum(cluster = true, resetBeforeEach = true)
class ClusterShopTest extends ShopTest {}
