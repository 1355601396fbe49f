package org.feedertwin.service.http.page;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import java.time.Instant;
import java.util.Optional;
import org.eclipse.microprofile.openapi.annotations.Operation;
import org.eclipse.microprofile.openapi.annotations.tags.Tag;
import org.feedertwin.format.InputException;
import org.feedertwin.format.Names;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.network.Device;
import org.feedertwin.network.Feeder;
import org.feedertwin.service.FeederView;
import org.feedertwin.service.Host;
import org.feedertwin.service.http.HttpError;
import org.feedertwin.service.http.ServedFeeders;
import org.feedertwin.twin.message.Decision;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The routes that the live page reads for one feeder. */
@Path("/api/v1/feeders")
@Produces(MediaType.APPLICATION_JSON)
@Tag(name = "Page")
public class PageResource {
    private final ServedFeeders served;
    private final FeederLogs logs;

    PageResource(ServedFeeders served, FeederLogs logs) {
        this.served = served;
        this.logs = logs;
    }

    @GET
    @Path("{id}/diagram")
    @Operation(summary = "The buses, branches and devices, placed for drawing")
    public Response diagram(@PathParam("id") String id) {
        return Response.ok(Diagram.of(log(id).feeder())).build();
    }

    @GET
    @Path("{id}/live")
    @Operation(summary = "The latest decision, with the last day")
    public Response live(@PathParam("id") String id, @QueryParam("known") @Nullable String known) {
        FeederLog log = log(id);
        try {
            if (logs.brokersDown().stream().noneMatch("kafka"::equals)) {
                log.recall(served.history(id));
            }
        } catch (Host.UnavailableException | InputException | MessageException e) {
            // The present must be shown without the past.
            Logger.getLogger(PageResource.class).debug("The history cannot be read", e);
        }
        return Response.ok(log.live(known, logs.brokersDown())).build();
    }

    @GET
    @Path("{id}/past")
    @Operation(summary = "The interval that holds a time, as it was commanded and then measured")
    public Response past(@PathParam("id") String id, @QueryParam("at") @Nullable String at) {
        FeederView feeder = served.view(id);
        return Response.ok(FeederLog.past(feeder.twin().feeder(), served.history(id), time(feeder, at))
                        .orElseThrow(() ->
                                HttpError.of(Response.Status.NOT_FOUND, "the history has no decision for that time")))
                .build();
    }

    @GET
    @Path("{id}/devices/{device}")
    @Operation(summary = "One customer's statement, for the day that holds a time")
    public Response statement(
            @PathParam("id") String id, @PathParam("device") String device, @QueryParam("at") @Nullable String at) {
        return Response.ok(statement(served.view(id), device, at)).build();
    }

    @GET
    @Path("{id}/devices/{device}/csv")
    @Produces("text/csv;charset=utf-8")
    @Operation(summary = "The same, for a spreadsheet")
    public String statementCsv(
            @PathParam("id") String id, @PathParam("device") String device, @QueryParam("at") @Nullable String at) {
        FeederView feeder = served.view(id);
        return statement(feeder, device, at).csv(feeder.twin().feeder());
    }

    private Statement statement(FeederView view, String name, @Nullable String at) {
        Feeder feeder = view.twin().feeder();
        Device device = feeder.devices().stream()
                .filter(each -> Names.normal(each.id()).equals(Names.normal(name)))
                .findFirst()
                .orElseThrow(() -> HttpError.of(Response.Status.NOT_FOUND, "there is no device " + Names.quote(name)));
        return Statement.of(feeder, device, served.history(view.id()), time(view, at));
    }

    /** By default, that of the latest decision. */
    private static Instant time(FeederView feeder, @Nullable String at) {
        return ServedFeeders.time(feeder, "at", at)
                .or(() -> Optional.ofNullable(feeder.state().decision()).map(Decision::validFrom))
                .orElseGet(Instant::now);
    }

    private FeederLog log(String id) {
        return logs.of(Names.normal(id))
                .orElseThrow(() -> HttpError.of(Response.Status.NOT_FOUND, "there is no feeder " + Names.quote(id)));
    }
}
