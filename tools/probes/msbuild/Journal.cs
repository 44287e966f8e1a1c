using System.Text.Json;
using Microsoft.Build.Framework;

/// <summary>A logger that writes the targets and errors of a build as JSON, to the file that its parameter names.</summary>
public class Journal : ILogger
{
    readonly List<object> entries = [];

    public LoggerVerbosity Verbosity { get; set; } = LoggerVerbosity.Diagnostic;
    public string Parameters { get; set; }

    public void Initialize(IEventSource events)
    {
        events.TargetStarted += (_, started) => Add("started", started, started.TargetName);
        events.ErrorRaised += (_, error) =>
            entries.Add(new { what = "error", error.Code, error.File, error.LineNumber, error.Message });
        events.MessageRaised += (_, message) =>
        {
            if (message is TargetSkippedEventArgs skipped)
                Add(skipped.SkipReason.ToString(), message, skipped.TargetName);
            // A target without inputs or outputs has no event of its own.
            else if (message is not TaskParameterEventArgs && message.Message?.StartsWith("Skipping target") == true)
                Add("empty", message, null);
        };
    }

    void Add(string what, BuildEventArgs source, string target)
    {
        var context = source.BuildEventContext;
        entries.Add(new { what, target, project = context.ProjectInstanceId, batch = $"{context.ProjectContextId}/{context.TargetId}" });
    }

    public void Shutdown() => File.WriteAllText(Parameters, JsonSerializer.Serialize(entries));
}
