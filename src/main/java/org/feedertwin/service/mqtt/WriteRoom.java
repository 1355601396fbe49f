package org.feedertwin.service.mqtt;

import io.moquette.broker.Server;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.WriteBufferWaterMark;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Gives each of the embedded broker's connections room to write. Moquette drops a packet whenever 64 kB are waiting: a
 * message then comes 5 s late and out of order, and an acknowledgement never. It has no setting for this, so the handler
 * takes the place that it keeps for a metrics handler.
 */
@ChannelHandler.Sharable
final class WriteRoom extends ChannelInboundHandlerAdapter {
    private static final WriteBufferWaterMark ROOM = new WriteBufferWaterMark(32 << 20, 64 << 20);

    private final Supplier<List<ChannelHandler>> further;

    private WriteRoom(Supplier<List<ChannelHandler>> further) {
        this.further = further;
    }

    /** @param further gives each connection more handlers between the decoder and the broker, the one nearest to the broker first */
    static void install(Server started, Supplier<List<ChannelHandler>> further) {
        try {
            Object acceptor = field(started, "acceptor").get(started);
            field(acceptor, "metrics").set(acceptor, Optional.of(new WriteRoom(further)));
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this is not the Moquette that feedertwin was built for", e);
        }
    }

    private static Field field(Object owner, String name) throws NoSuchFieldException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field;
    }

    @Override
    public void handlerAdded(ChannelHandlerContext context) {
        context.channel().config().setWriteBufferWaterMark(ROOM);
        further.get().forEach(handler -> context.pipeline().addAfter(context.name(), null, handler));
    }
}
