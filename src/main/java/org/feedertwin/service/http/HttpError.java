package org.feedertwin.service.http;

import jakarta.ws.rs.WebApplicationException;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import org.feedertwin.format.message.MessageException;
import org.feedertwin.format.message.Payloads;
import org.feedertwin.service.Host;
import org.jboss.resteasy.reactive.server.ServerExceptionMapper;

/** Every failed request is answered with {@code {"error": reason}}. */
public final class HttpError {
    public static WebApplicationException of(Response.Status status, String reason) {
        return new WebApplicationException(response(status, reason));
    }

    static String body(String reason) {
        return Payloads.object().put("error", reason).toString();
    }

    static Response response(Response.Status status, String reason) {
        return Response.status(status)
                .type(MediaType.APPLICATION_JSON_TYPE)
                .entity(body(reason))
                .build();
    }

    @ServerExceptionMapper
    Response unavailable(Host.UnavailableException failure) {
        return Response.fromResponse(
                        response(Response.Status.SERVICE_UNAVAILABLE, String.valueOf(failure.getMessage())))
                .header("Retry-After", 5)
                .build();
    }

    /** The framework's own refusals, as of an unknown path or method, come without a body. */
    @ServerExceptionMapper
    Response refused(WebApplicationException failure) {
        Response answer = failure.getResponse();
        return answer.hasEntity()
                ? answer
                : Response.fromResponse(answer)
                        .type(MediaType.APPLICATION_JSON_TYPE)
                        .entity(body(answer.getStatusInfo().getReasonPhrase() + "; /q/openapi describes the API"))
                        .build();
    }

    @ServerExceptionMapper
    Response unreadable(MessageException failure) {
        return response(Response.Status.BAD_REQUEST, String.valueOf(failure.getMessage()));
    }
}
