package org.feedertwin.service.http;

import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.RoutingContext;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.PUT;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.Parameter;
import org.eclipse.microprofile.openapi.annotations.parameters.RequestBody;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponse;
import org.eclipse.microprofile.openapi.annotations.security.SecurityRequirement;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.host.ActRequest;
import org.feedertwin.twin.Event;
import org.feedertwin.twin.message.OperatorAct;
import org.jspecify.annotations.Nullable;

/** What an operator may do to a feeder. */
@Path("/api/v1/feeders")
@Produces(MediaType.APPLICATION_JSON)
@Tag(name = "Operators")
@SecurityRequirement(name = "token")
@APIResponse(responseCode = "default", ref = "Problem")
public class OperatorsResource {
    private static final int LONGEST_NAME = 100;

    private final ServedFeeders served;

    /** A preview is a whole decision, and must not starve the real ones. */
    private final Semaphore previews = new Semaphore(1, true);

    OperatorsResource(ServedFeeders served) {
        this.served = served;
    }

    @POST
    @Path("{id}/acts")
    @Operation(summary = "Do any act, with a reason")
    @RequestBody(content = @Content(mediaType = MediaType.APPLICATION_JSON, schema = @Schema(ref = "ActRequest")))
    @APIResponse(responseCode = "200", ref = "Done")
    @Parameter(ref = "Operator")
    public Response act(@PathParam("id") String id, @Context RoutingContext context, byte[] body) {
        FeederView feeder = served.view(id);
        return apply(feeder, RecordedAct.readRequest(body, zone(feeder)), context);
    }

    @POST
    @Path("{id}/preview")
    @Operation(summary = "The decision that an act would bring; nothing is stored or sent")
    @RequestBody(content = @Content(mediaType = MediaType.APPLICATION_JSON, schema = @Schema(ref = "ActRequest")))
    @APIResponse(
            responseCode = "200",
            description = "The decision.",
            content = @Content(schema = @Schema(ref = "Decision")))
    public Response preview(@PathParam("id") String id, byte[] body) {
        FeederView feeder = served.view(id);
        var event = new Event.Act(
                Instant.now(), RecordedAct.readRequest(body, zone(feeder)).act());
        previews.acquireUninterruptibly();
        try {
            return Response.ok(DecisionJson.tree(feeder.twin()
                            .step(feeder.state(), event)
                            .outcomes()
                            .get(0)
                            .decision()))
                    .build();
        } catch (IllegalArgumentException e) {
            throw HttpError.of(Response.Status.BAD_REQUEST, String.valueOf(e.getMessage()));
        } finally {
            previews.release();
        }
    }

    @PUT
    @Path("{id}/mode")
    @Operation(
            summary = "Set the mode",
            description =
                    "In shadow mode the twin decides but sends no command. In fallback mode it sends only the fallbacks.")
    @RequestBody(content = @Content(mediaType = MediaType.APPLICATION_JSON, schema = @Schema(ref = "Mode")))
    @APIResponse(responseCode = "200", ref = "Done")
    @Parameter(ref = "Operator")
    public Response setMode(@PathParam("id") String id, @Context RoutingContext context, byte[] body) {
        return apply(served.view(id), RecordedAct.Request.of(RecordedAct.readMode(body)), context);
    }

    @PUT
    @Path("{id}/overrides/{device}")
    @Operation(summary = "Hold one device at set values until a stated time")
    @RequestBody(content = @Content(mediaType = MediaType.APPLICATION_JSON, schema = @Schema(ref = "Override")))
    @APIResponse(responseCode = "200", ref = "Done")
    @Parameter(ref = "Operator")
    public Response override(
            @PathParam("id") String id,
            @PathParam("device") String device,
            @Context RoutingContext context,
            byte[] body) {
        FeederView feeder = served.view(id);
        return apply(feeder, RecordedAct.Request.of(RecordedAct.readOverride(device, body, zone(feeder))), context);
    }

    @DELETE
    @Path("{id}/overrides/{device}")
    @Operation(summary = "End an override early")
    @APIResponse(responseCode = "200", ref = "Done")
    @Parameter(ref = "Operator")
    public Response release(
            @PathParam("id") String id, @PathParam("device") String device, @Context RoutingContext context) {
        return apply(
                served.view(id), RecordedAct.Request.of(new OperatorAct.ReleaseDevice(Names.normal(device))), context);
    }

    private static ZoneId zone(FeederView feeder) {
        return feeder.twin().feeder().site().timezone();
    }

    private Response apply(FeederView feeder, RecordedAct.Request asked, RoutingContext context) {
        try {
            return Response.ok(served.host()
                            .apply(feeder.id(), new ActRequest(asked.act(), operator(asked, context), asked.reason()))
                            .tree())
                    .build();
        } catch (IllegalArgumentException e) {
            throw HttpError.of(Response.Status.BAD_REQUEST, String.valueOf(e.getMessage()));
        }
    }

    /** A name that the identity provider vouches for outranks one that the request claims. */
    private static String operator(RecordedAct.Request asked, RoutingContext context) {
        HttpServerRequest request = context.request();
        return Optional.ofNullable(context.<@Nullable String>get(Guard.IDENTITY))
                        .or(() -> Optional.ofNullable(asked.by()))
                        .or(() -> Peers.operator(request))
                        .map(name -> clipped(name) + " at ")
                        .orElse("")
                + Optional.ofNullable(request.getHeader(Peers.FORWARDED))
                        .map(first -> clipped(first) + " via ")
                        .orElse("")
                + request.remoteAddress().hostAddress();
    }

    private static String clipped(String text) {
        return text.substring(0, Math.min(text.length(), LONGEST_NAME));
    }
}
