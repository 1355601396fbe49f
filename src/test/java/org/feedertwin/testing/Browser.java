package org.feedertwin.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, driven by the installed driver. Nothing is downloaded. */
public final class Browser implements AutoCloseable {
    private final ChromeDriver driver;

    public Browser() {
        var options = new ChromeOptions()
                .setBinary(Prerequisites.program("chromium").toFile())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-dev-shm-usage",
                        "--window-size=1440,1000");
        if ("root".equals(System.getProperty("user.name"))) {
            options.addArguments("--no-sandbox");
        }
        options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(
                                Prerequisites.program("chromedriver").toFile())
                        .withTimeout(Duration.ofMinutes(2))
                        .build(),
                options);
    }

    public void open(String url) {
        driver.get(url);
    }

    public void resize(int width, int height) {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", width, "height", height, "deviceScaleFactor", 1, "mobile", false));
    }

    public Object evaluate(String expression, Object... arguments) {
        return driver.executeScript("return " + expression, arguments);
    }

    /** The text of each element that matches, read at one instant of a page that may be redrawing. */
    public List<String> texts(String selector) {
        var texts = (List<?>)
                evaluate("[...document.querySelectorAll(arguments[0])].map(e => e.textContent.trim())", selector);
        return texts.stream().map(String::valueOf).toList();
    }

    public void click(String selector) {
        evaluate("document.querySelector(arguments[0]).click()", selector);
    }

    /** How many pixels of the canvas inside an element are strongly coloured, which axes and grids are not. */
    public long colouredPixels(String selector) {
        return (Long) evaluate("""
                (canvas => {
                  const rgba = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
                  let count = 0;
                  for (let i = 0; i < rgba.length; i += 4) count += Math.abs(rgba[i] - rgba[i + 2]) > 80 && rgba[i + 3] > 0;
                  return count;
                })(document.querySelector(arguments[0] + " canvas"))""", selector);
    }

    /** Presses keys at whatever has the focus. */
    public void type(CharSequence... keys) {
        new Actions(driver).sendKeys(keys).perform();
    }

    public void focus(String selector) {
        evaluate("document.querySelector(arguments[0]).focus()", selector);
    }

    /** @param media "screen" or "print" */
    public void emulate(String media, boolean dark) {
        driver.executeCdpCommand(
                "Emulation.setEmulatedMedia",
                Map.of(
                        "media",
                        media,
                        "features",
                        List.of(Map.of("name", "prefers-color-scheme", "value", dark ? "dark" : "light"))));
    }

    public void downloadTo(Path folder) {
        driver.executeCdpCommand(
                "Browser.setDownloadBehavior", Map.of("behavior", "allow", "downloadPath", folder.toString()));
    }

    /** Leaves a picture under target/screenshots, for a person to look at. */
    public void photograph(String name) throws IOException {
        Files.write(
                Files.createDirectories(Path.of("target", "screenshots")).resolve(name + ".png"),
                driver.getScreenshotAs(OutputType.BYTES));
    }

    public boolean scrollsSideways() {
        return (Boolean) evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth");
    }

    /** Script errors and failed or blocked requests since the last call. */
    public List<String> errors() {
        return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
                .filter(entry -> entry.getLevel().equals(Level.SEVERE))
                .map(LogEntry::getMessage)
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
