package org.feedertwin.service.mqtt;

import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelDuplexHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPromise;
import io.netty.handler.codec.mqtt.MqttConnAckMessage;
import io.netty.handler.codec.mqtt.MqttConnectMessage;
import io.netty.handler.codec.mqtt.MqttConnectReturnCode;
import io.netty.handler.codec.mqtt.MqttPublishMessage;
import io.netty.util.ReferenceCountUtil;
import java.util.concurrent.CompletableFuture;
import org.feedertwin.format.message.Topic;
import org.jspecify.annotations.Nullable;

/**
 * Holds one connection's packets back from the embedded broker until the readings among them are stored. The broker
 * keeps nothing on disk, and acknowledges whatever reaches it. Packets keep their order.
 */
final class StoreBeforeAcknowledging extends ChannelDuplexHandler {
    /** Beyond so many held packets, the client is made to wait. */
    private static final int MOST_HELD = 256;

    private final CompletableFuture<EmbeddedBroker.ReadingStore> intake;
    private final CompletableFuture<Void> admitted = new CompletableFuture<>();
    private CompletableFuture<?> handedIn;
    private CompletableFuture<?> passedOn = CompletableFuture.completedFuture(null);
    private @Nullable String user;
    private int held;

    StoreBeforeAcknowledging(CompletableFuture<EmbeddedBroker.ReadingStore> intake) {
        this.intake = intake;
        handedIn = CompletableFuture.allOf(admitted, intake);
    }

    @Override
    public void write(ChannelHandlerContext context, Object packet, ChannelPromise promise) throws Exception {
        if (packet instanceof MqttConnAckMessage answer
                && answer.variableHeader().connectReturnCode() == MqttConnectReturnCode.CONNECTION_ACCEPTED) {
            admitted.complete(null);
        }
        super.write(context, packet, promise);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object packet) {
        if (packet instanceof MqttConnectMessage hello && !admitted.isDone()) {
            user = hello.payload().userName();
        }
        CompletableFuture<?> stored = packet instanceof MqttPublishMessage message
                        && isReading(message.variableHeader().topicName())
                ? store(context, message)
                : passedOn;
        if (stored.isDone() && !stored.isCompletedExceptionally() && held == 0) {
            context.fireChannelRead(packet);
            return;
        }
        context.channel().config().setAutoRead(++held < MOST_HELD);
        passedOn = CompletableFuture.allOf(passedOn, stored)
                .whenCompleteAsync((nothing, failure) -> pass(context, packet, failure == null), context.executor());
    }

    private boolean isReading(String topic) {
        return Topic.parse(topic).filter(Topic::isInbound).isPresent()
                && (user == null || AccessRules.mayWrite(user, topic));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Failure is passed on.
    private CompletableFuture<Void> store(ChannelHandlerContext context, MqttPublishMessage message) {
        String topic = message.variableHeader().topicName();
        byte[] payload = ByteBufUtil.getBytes(message.payload());
        var stored = new CompletableFuture<Void>();
        handedIn = handedIn.thenRunAsync(
                () -> intake.join().store(topic, payload).whenComplete((nothing, failure) -> {
                    if (failure == null) {
                        stored.complete(null);
                    } else {
                        stored.completeExceptionally(failure);
                    }
                }),
                context.executor());
        return handedIn.thenCompose(nothing -> stored);
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The connection is given up either way.
    private void pass(ChannelHandlerContext context, Object packet, boolean stored) {
        context.channel().config().setAutoRead(--held < MOST_HELD);
        if (stored) {
            context.fireChannelRead(packet).fireChannelReadComplete();
        } else {
            ReferenceCountUtil.release(packet);
            context.close();
        }
    }

    /** The broker hears of the end after all that came before it. */
    @Override
    public void channelInactive(ChannelHandlerContext context) {
        admitted.cancel(false);
        passedOn = passedOn.whenCompleteAsync((nothing, failure) -> context.fireChannelInactive(), context.executor());
    }
}
