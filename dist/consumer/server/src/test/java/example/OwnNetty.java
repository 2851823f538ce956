package example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.aevum.server.AevumServer;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.epoll.EpollEventLoopGroup;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.util.Version;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** The program's own Netty, on its own epoll library. */
@SuppressWarnings("deprecation") // This is the spelling that 4.1 and 4.2 share.
final class OwnNetty implements AutoCloseable {
    private final EventLoopGroup group = new EpollEventLoopGroup(1);

    OwnNetty() {
        assertEquals(
                Set.of(System.getProperty("netty.version")),
                Version.identify().values().stream()
                        .map(Version::artifactVersion)
                        .collect(Collectors.toSet()));
    }

    void assertReachesOnEpoll(AevumServer server) throws InterruptedException {
        StringBuffer replies = new StringBuffer();
        Channel channel = new Bootstrap()
                .group(group)
                .channel(EpollSocketChannel.class)
                .handler(new SimpleChannelInboundHandler<ByteBuf>() {
                    @Override
                    protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
                        replies.append(bytes.toString(UTF_8));
                    }
                })
                .connect("127.0.0.1", server.port())
                .sync()
                .channel();

        channel.writeAndFlush(Unpooled.copiedBuffer("INFO server\r\nQUIT\r\n", UTF_8));
        channel.closeFuture().sync();

        assertTrue(replies.toString().contains("multiplexing_api:epoll"), replies::toString);
    }

    @Override
    public void close() {
        group.shutdownGracefully(0, 10, TimeUnit.SECONDS).syncUninterruptibly();
    }
}
