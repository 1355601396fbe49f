package org.feedertwin.service.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.headers.Header;
import org.eclipse.microprofile.openapi.annotations.media.Content;
import org.eclipse.microprofile.openapi.annotations.media.Schema;
import org.eclipse.microprofile.openapi.annotations.parameters.Parameter;
import org.eclipse.microprofile.openapi.annotations.responses.APIResponse;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.history.Scorecard;
import org.jspecify.annotations.Nullable;

/** What the feeders are doing, and have done. */
@Path("/api/v1/feeders")
@Produces(MediaType.APPLICATION_JSON)
@Tag(name = "Feeders")
@APIResponse(responseCode = "default", ref = "Problem")
public class FeedersResource {
    private static final int MOST_LISTED = 1000;
    private static final ObjectMapper LISTS = new ObjectMapper();

    private final ServedFeeders served;
    private final Peers peers;

    FeedersResource(ServedFeeders served, Peers peers) {
        this.served = served;
        this.peers = peers;
    }

    @GET
    @Operation(summary = "Every feeder, in order of id")
    @APIResponse(
            responseCode = "200",
            description = "The feeders.",
            content = @Content(schema = @Schema(ref = "Feeders")),
            headers =
                    @Header(
                            name = "Feedertwin-Unreachable",
                            description = "An instance that did not answer, whose feeders are missing.",
                            schema = @Schema(implementation = String.class)))
    public Response list(@Context HttpServerRequest request) {
        List<URI> others =
                request.getHeader(Peers.FORWARDED) == null ? served.host().peers() : List.of();
        List<CompletableFuture<HttpResponse<byte[]>>> answers = others.stream()
                .map(peer -> peers.send(peer, request, new byte[0]))
                .toList();
        SortedMap<String, JsonNode> feeders = new TreeMap<>();
        Response.ResponseBuilder response = Response.ok();
        for (int i = 0; i < others.size(); i++) {
            Optional<JsonNode> theirs = listIn(answers.get(i));
            theirs.ifPresent(
                    list -> list.forEach(feeder -> feeders.put(feeder.path("id").asText(), feeder)));
            if (theirs.isEmpty()) {
                response.header("Feedertwin-Unreachable", others.get(i));
            }
        }
        served.host().feeders().forEach(feeder -> feeders.put(feeder.id(), FeederJson.summary(feeder)));
        return response.entity(Payloads.array().addAll(feeders.values())).build();
    }

    private static Optional<JsonNode> listIn(CompletableFuture<HttpResponse<byte[]>> answer) {
        try {
            return Optional.of(LISTS.readTree(answer.join().body())).filter(JsonNode::isArray);
        } catch (IOException | CompletionException e) {
            return Optional.empty();
        }
    }

    @GET
    @Path("{id}")
    @Operation(summary = "One feeder, with its devices and the commands last sent")
    @APIResponse(
            responseCode = "200",
            description = "The feeder.",
            content = @Content(schema = @Schema(ref = "Feeder")))
    public Response feeder(@PathParam("id") String id) {
        return Response.ok(FeederJson.detail(served.view(id))).build();
    }

    @GET
    @Path("{id}/decisions")
    @Operation(summary = "Recent decisions, newest first")
    @APIResponse(
            responseCode = "200",
            description = "The decisions.",
            content = @Content(schema = @Schema(ref = "Decisions")))
    public Response decisions(
            @PathParam("id") String id,
            @Parameter(ref = "Limit") @QueryParam("limit") @DefaultValue("48") String limit) {
        return Response.ok(FeederJson.array(served.history(id).decisions(count(limit)), DecisionJson::tree))
                .build();
    }

    @GET
    @Path("{id}/acts")
    @Operation(summary = "What operators have done, newest first")
    @APIResponse(responseCode = "200", description = "The acts.", content = @Content(schema = @Schema(ref = "Acts")))
    public Response acts(
            @PathParam("id") String id,
            @Parameter(ref = "Limit") @QueryParam("limit") @DefaultValue("48") String limit) {
        return Response.ok(FeederJson.array(served.history(id).acts(count(limit)), act -> act.tree()))
                .build();
    }

    @GET
    @Path("{id}/score")
    @Operation(summary = "How well the twin knew the feeder over a period, and what withheld commands would have done")
    @APIResponse(responseCode = "200", description = "The score.", content = @Content(schema = @Schema(ref = "Score")))
    public Response score(
            @PathParam("id") String id,
            @QueryParam("from") @Nullable String from,
            @QueryParam("to") @Nullable String to) {
        FeederView feeder = served.view(id);
        Instant first = ServedFeeders.time(feeder, "from", from).orElse(Instant.MIN);
        Instant until = ServedFeeders.time(feeder, "to", to).orElse(Instant.MAX);
        if (!first.isBefore(until)) {
            throw HttpError.of(Response.Status.BAD_REQUEST, "'to' must be after 'from'");
        }
        return Response.ok(Scorecard.of(served.history(id), feeder.twin().feeder(), first, until)
                        .tree())
                .build();
    }

    private static int count(String limit) {
        int count = limit.matches("\\d{1,4}") ? Integer.parseInt(limit) : 0;
        if (count < 1 || count > MOST_LISTED) {
            throw HttpError.of(
                    Response.Status.BAD_REQUEST,
                    "limit must be from 1 to " + MOST_LISTED + ", not " + Names.quote(limit));
        }
        return count;
    }
}
