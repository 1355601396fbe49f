package org.feedertwin.service.http;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.vertx.core.http.HttpServerRequest;
import jakarta.ws.rs.DELETE;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.PUT;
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
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.DecisionJson;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.format.message.RecordedAct;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Host;
import org.feedertwin.service.Service;
import org.feedertwin.twin.message.OperatorAct;

/** The operators' API. META-INF/openapi.yaml describes it. */
@Path("/api/v1/feeders")
@Produces(MediaType.APPLICATION_JSON)
public class FeedersResource {
    private static final int MOST_LISTED = 1000;
    private static final int LONGEST_NAME = 100;
    private static final ObjectMapper LISTS = new ObjectMapper();

    private final Service service;

    FeedersResource(Service service) {
        this.service = service;
    }

    @GET
    public Response list(@Context HttpServerRequest request) {
        List<URI> peers = request.getHeader(Peers.FORWARDED) == null ? host().peers() : List.of();
        List<CompletableFuture<HttpResponse<byte[]>>> answers = peers.stream()
                .map(peer -> Peers.send(peer, request, new byte[0]))
                .toList();
        SortedMap<String, JsonNode> feeders = new TreeMap<>();
        Response.ResponseBuilder response = Response.ok();
        for (int i = 0; i < peers.size(); i++) {
            Optional<JsonNode> theirs = listIn(answers.get(i));
            theirs.ifPresent(
                    list -> list.forEach(feeder -> feeders.put(feeder.path("id").asText(), feeder)));
            if (theirs.isEmpty()) {
                response.header("Feedertwin-Unreachable", peers.get(i));
            }
        }
        host().feeders().forEach(feeder -> feeders.put(feeder.id(), FeederJson.summary(feeder)));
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
    public Response feeder(@PathParam("id") String id) {
        return Response.ok(FeederJson.detail(view(id))).build();
    }

    @GET
    @Path("{id}/decisions")
    public Response decisions(@PathParam("id") String id, @QueryParam("limit") @DefaultValue("48") String limit) {
        return Response.ok(FeederJson.array(host().decisions(view(id).id(), count(limit)), DecisionJson::tree))
                .build();
    }

    @GET
    @Path("{id}/acts")
    public Response acts(@PathParam("id") String id, @QueryParam("limit") @DefaultValue("48") String limit) {
        return Response.ok(FeederJson.array(host().acts(view(id).id(), count(limit)), act -> act.tree()))
                .build();
    }

    @PUT
    @Path("{id}/mode")
    public Response setMode(@PathParam("id") String id, @Context HttpServerRequest request, byte[] body) {
        return apply(view(id), RecordedAct.readMode(body), request);
    }

    @PUT
    @Path("{id}/overrides/{device}")
    public Response override(
            @PathParam("id") String id,
            @PathParam("device") String device,
            @Context HttpServerRequest request,
            byte[] body) {
        FeederView feeder = view(id);
        return apply(
                feeder,
                RecordedAct.readOverride(
                        device, body, feeder.twin().feeder().site().timezone()),
                request);
    }

    @DELETE
    @Path("{id}/overrides/{device}")
    public Response release(
            @PathParam("id") String id, @PathParam("device") String device, @Context HttpServerRequest request) {
        return apply(view(id), new OperatorAct.ReleaseDevice(Names.normal(device)), request);
    }

    private Response apply(FeederView feeder, OperatorAct act, HttpServerRequest request) {
        try {
            return Response.ok(host().apply(feeder.id(), act, operator(request)).tree())
                    .build();
        } catch (IllegalArgumentException e) {
            throw Problem.of(Response.Status.BAD_REQUEST, String.valueOf(e.getMessage()));
        }
    }

    private static String operator(HttpServerRequest request) {
        String sender = request.remoteAddress().hostAddress();
        String first = request.getHeader(Peers.FORWARDED);
        String name = request.getHeader(Peers.OPERATOR);
        return (name == null ? "" : clipped(name) + " at ") + (first == null ? "" : clipped(first) + " via ") + sender;
    }

    private static String clipped(String text) {
        return text.substring(0, Math.min(text.length(), LONGEST_NAME));
    }

    private static int count(String limit) {
        int count = limit.matches("\\d{1,4}") ? Integer.parseInt(limit) : 0;
        if (count < 1 || count > MOST_LISTED) {
            throw Problem.of(
                    Response.Status.BAD_REQUEST,
                    "limit must be from 1 to " + MOST_LISTED + ", not " + Names.quote(limit));
        }
        return count;
    }

    private FeederView view(String id) {
        String name = Names.normal(id);
        return host().feeder(name)
                .orElseThrow(() -> host().owner(name).isPresent()
                        ? new Host.UnavailableException("the feeder has just moved to another instance")
                        : Problem.of(Response.Status.NOT_FOUND, "there is no feeder " + Names.quote(id)));
    }

    private Host host() {
        if (service instanceof Host host) {
            return host;
        }
        throw Problem.of(Response.Status.NOT_FOUND, "this process runs no twin");
    }
}
