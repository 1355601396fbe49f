package org.feedertwin.service.mqtt;

import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/**
 * Holds back what follows a CONNECT until the embedded broker has set the session up. Moquette answers first and does
 * that afterwards, and hangs up on a client that subscribes in between.
 */
final class AwaitSession extends ChannelInboundHandlerAdapter {
    /** The handler that Moquette adds last, once it counts the client as connected. */
    private static final String SET_UP = "inflightResender";

    private final Queue<Object> held = new ArrayDeque<>();
    private boolean greeted;

    @Override
    public void channelRead(ChannelHandlerContext context, Object packet) {
        if (!greeted || (held.isEmpty() && context.pipeline().get(SET_UP) != null)) {
            greeted = true;
            context.fireChannelRead(packet);
            return;
        }
        held.add(packet);
        if (held.size() == 1) {
            context.channel().config().setAutoRead(false);
            passOnceSetUp(context);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // It ends with the connection.
    private void passOnceSetUp(ChannelHandlerContext context) {
        if (!context.channel().isActive()) {
            held.forEach(ReferenceCountUtil::release);
            held.clear();
        } else if (context.pipeline().get(SET_UP) == null) {
            context.executor().schedule(() -> passOnceSetUp(context), 5, TimeUnit.MILLISECONDS);
        } else {
            context.channel().config().setAutoRead(true);
            while (!held.isEmpty()) {
                context.fireChannelRead(held.remove());
            }
            context.fireChannelReadComplete();
        }
    }
}
