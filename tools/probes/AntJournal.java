import java.io.File;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.tools.ant.BuildEvent;
import org.apache.tools.ant.BuildException;
import org.apache.tools.ant.Main;
import org.apache.tools.ant.Project;
import org.apache.tools.ant.ProjectHelper;
import org.apache.tools.ant.listener.SilentLogger;
import org.xml.sax.SAXParseException;

/**
 * Writes what Ant does to a file: on each line a word, a space, and URL-encoded text.
 *
 *   AntJournal OUT load FILE         the targets that loading defines
 *   AntJournal OUT run ARGUMENT...   the targets that run for this command line, and its error
 */
public final class AntJournal extends SilentLogger {
    private final List<String> lines = new ArrayList<>();
    // Ant announces a target before it tests if and unless. This is set until the target is known to run.
    private boolean isTentative;

    public static void main(String[] arguments) throws Exception {
        AntJournal journal = new AntJournal();
        if (arguments[1].equals("load")) {
            journal.load(new File(arguments[2]));
        } else {
            journal.run(Arrays.copyOfRange(arguments, 2, arguments.length));
        }
        Files.write(Path.of(arguments[0]), journal.lines);
    }

    private void load(File file) {
        Project project = new Project();
        try {
            project.init();
            project.setUserProperty("ant.file", file.getPath());
            project.setUserProperty("ant.file.type", "file");
            project.setUserProperty("ant.project.invoked-targets", "");
            ProjectHelper.configureProject(project, file);
            project.getTargets().keySet().stream().filter(name -> !name.isEmpty()).forEach(name -> add("target", name));
        } catch (BuildException failure) {
            fail(failure);
        }
    }

    private void run(String[] commandLine) {
        new Main() {
            @Override protected void addBuildListeners(Project project) { project.addBuildListener(AntJournal.this); }
            @Override protected void exit(int status) { add("status", "" + status); }
        }.startAnt(commandLine, null, null);
    }

    @Override public void targetStarted(BuildEvent event) {
        isTentative = !event.getTarget().getName().isEmpty();
        if (isTentative) {
            add("ran", event.getTarget().getName());
        }
    }

    @Override public void taskStarted(BuildEvent event) { isTentative = false; }

    @Override public void messageLogged(BuildEvent event) {
        if (event.getTask() == null && event.getMessage().startsWith("Skipped because property")) {
            withdraw();
        }
    }

    @Override public void targetFinished(BuildEvent event) {
        if (event.getException() != null) {
            withdraw();
        }
        isTentative = false;
    }

    @Override public void buildFinished(BuildEvent event) {
        if (event.getException() != null) {
            fail(event.getException());
        }
    }

    private void withdraw() {
        if (isTentative) {
            lines.remove(lines.size() - 1);
        }
        isTentative = false;
    }

    private void fail(Throwable failure) {
        add("error", failure.toString());
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof SAXParseException) {
                add("parser", "");
            }
        }
    }

    private void add(String what, String text) {
        lines.add(what + " " + URLEncoder.encode(text, StandardCharsets.UTF_8));
    }
}
