using System.Collections;
using System.Reflection;
using System.Text.Json;
using System.Xml.Linq;
using Microsoft.Build.Framework;

/// <summary>Writes MSBuild's tasks and property functions as JSON. It is a task, so it sees what a build sees.</summary>
public class Vocabulary : Microsoft.Build.Utilities.Task
{
    const BindingFlags Hidden = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;
    static readonly Assembly Engine = typeof(Microsoft.Build.Evaluation.Project).Assembly;

    [Required] public string Sdk { get; set; }
    [Required] public string Destination { get; set; }

    public override bool Execute()
    {
        File.WriteAllText(Destination, JsonSerializer.Serialize(new { tasks = Tasks(), classes = Classes() }));
        return true;
    }

    object Tasks()
    {
        string[] files =
        [
            "Microsoft.Build.Tasks.Core.dll", "Roslyn/Microsoft.Build.Tasks.CodeAnalysis.dll", "FSharp/FSharp.Build.dll",
        ];
        var assemblies = files.Select(file => Assembly.LoadFrom(Path.Combine(Sdk, file))).ToList();
        return XDocument.Load(Path.Combine(Sdk, "Microsoft.Common.tasks")).Descendants()
            .Select(element => element.Attribute("TaskName")?.Value).OfType<string>()
            .Append("FSharp.Build.Fsc").Distinct()
            .ToDictionary(
                name => name.Split('.')[^1],
                name => Implementation(name, assemblies)
                    ?.GetProperties(BindingFlags.Public | BindingFlags.Instance).Select(Parameter).ToList());
    }

    /// <summary>The engine runs MSBuild and CallTarget with classes of its own, which take more parameters.</summary>
    static Type Implementation(string name, List<Assembly> assemblies) =>
        name.Split('.')[^1] is ("MSBuild" or "CallTarget") and var intrinsic
            ? Engine.GetType($"Microsoft.Build.BackEnd.{intrinsic}", true)
            : assemblies.Select(each => each.GetType(name, false, true)).FirstOrDefault(each => each != null);

    static object Parameter(PropertyInfo property) => new
    {
        name = property.Name,
        type = property.PropertyType.Name,
        settable = property.SetMethod?.IsPublic == true,
        output = Attribute.IsDefined(property, typeof(OutputAttribute)),
        required = Attribute.IsDefined(property, typeof(RequiredAttribute)),
        obsolete = Attribute.IsDefined(property, typeof(ObsoleteAttribute)),
    };

    /// <summary>The engine's table permits either a whole class, or single members as Class::Member.</summary>
    static object Classes()
    {
        var available = Engine.GetTypes().Single(type => type.Name == "AvailableStaticMethods");
        available.GetMethod("InitializeAvailableMethods", Hidden).Invoke(null, null);
        var table = (IDictionary)available.GetFields(Hidden).Select(field => field.GetValue(null)).Single(each => each is IDictionary);
        // These two occur only as results.
        var types = new Dictionary<string, Type> { ["System.Array"] = typeof(Array), ["System.Boolean"] = typeof(bool) };
        foreach (DictionaryEntry entry in table)
        {
            var (typeName, type) = (Tuple<string, Type>)entry.Value;
            types[((string)entry.Key).Split("::")[0]] = type ?? Type.GetType(typeName, true);
        }
        return types.ToDictionary(each => each.Key, each => new
        {
            statics = Members(each.Value, BindingFlags.Static)
                .ToDictionary(name => name, name => table.Contains(each.Key) || table.Contains($"{each.Key}::{name}")),
            instances = each.Value is { IsAbstract: true, IsSealed: true } ? [] : Members(each.Value, BindingFlags.Instance),
        });
    }

    /// <summary>The engine's own functions are not public.</summary>
    static IEnumerable<string> Members(Type type, BindingFlags side) => type
        .GetMembers(side | BindingFlags.Public | BindingFlags.FlattenHierarchy | (type.Assembly == Engine ? BindingFlags.NonPublic : 0))
        .Select(member => member.Name).Where(name => char.IsLetter(name[0])).Distinct();
}
