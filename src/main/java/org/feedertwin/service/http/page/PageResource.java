package org.feedertwin.service.http.page;

import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.feedertwin.format.Names;
import org.feedertwin.service.http.Problem;
import org.jspecify.annotations.Nullable;

/** The routes that the live page reads for one feeder. */
@Path("/api/v1/feeders")
@Produces(MediaType.APPLICATION_JSON)
public class PageResource {

    private final FeederLogs logs;

    PageResource(FeederLogs logs) {
        this.logs = logs;
    }

    @GET
    @Path("{id}/diagram")
    public Response diagram(@PathParam("id") String id) {
        return Response.ok(Diagram.of(log(id).feeder())).build();
    }

    @GET
    @Path("{id}/live")
    public Response live(@PathParam("id") String id, @QueryParam("known") @Nullable String known) {
        return Response.ok(log(id).live(known, logs.brokersDown())).build();
    }

    private FeederLog log(String id) {
        return logs.of(Names.normal(id))
                .orElseThrow(() -> Problem.of(Response.Status.NOT_FOUND, "there is no feeder " + Names.quote(id)));
    }
}
