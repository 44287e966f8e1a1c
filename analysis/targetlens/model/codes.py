"""Every diagnostic code, declared once. The manual, `check --explain` and SARIF's rules are made from this table."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum, IntEnum, StrEnum, auto


class Severity(IntEnum):
    ERROR = 1
    WARNING = 2
    INFORMATION = 3
    HINT = 4


class Importer(Enum):
    """Whether a project that imports the file could make the problem go away."""

    # Unless a single diagnostic says so, with `depends_on_importer`.
    CANNOT_FIX = auto()
    # With no importer in sight, it is at most a warning.
    RARELY_FIXES = auto()
    # With no importer in sight, it is a hint.
    MAY_FIX = auto()
    # As `MAY_FIX`, and it is reported only if every importer finds it.
    ANY_ONE_FIXES = auto()
    # As `ANY_ONE_FIXES`, and it is not reported at all unless every importer was read.
    ALL_MUST_BE_READ = auto()


class Code(StrEnum):
    """`summary` is one sentence on what is wrong, and `advice` says more and what to do. Both are Markdown.

    `example` is a diff of whole files, whose change is the fix. A test checks that the first file has this problem
    alone, at the default `severity`, and none once it is fixed.
    """

    severity: Severity
    importer: Importer
    summary: str
    advice: str
    example: str

    def __new__(
        cls, name: str, severity: Severity, importer: Importer, summary: str, advice: str, example: str
    ) -> Code:
        code = str.__new__(cls, name)
        code._value_ = name
        code.severity, code.importer = severity, importer
        code.summary, code.advice, code.example = summary, advice, example.lstrip("\n")
        return code

    XML_SYNTAX = (
        "xml-syntax",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "The file is not well-formed XML, or is in an encoding that the tool rejects.",
        "Fix the place that is marked. For an encoding, save the file in the one that its XML declaration names.",
        """
--- build.xml
 <project>
-  <target name="all" description="Build & test"/>
+  <target name="all" description="Build &amp; test"/>
 </project>
""",
    )
    MISSING_TARGET = (
        "missing-target",
        Severity.ERROR,
        Importer.MAY_FIX,
        "A target that is depended on, started or called does not exist.",
        "Correct the name, or define or import the target. While an import could not be followed, nothing is "
        "reported but a clear typo in MSBuild.",
        """
--- build.xml
 <project>
   <target name="compile"/>
-  <target name="jar" depends="compiel"/>
+  <target name="jar" depends="compile"/>
 </project>
""",
    )
    CYCLE = (
        "cycle",
        Severity.ERROR,
        Importer.RARELY_FIXES,
        "Targets depend on each other in a loop.",
        "Hooks and extensions can close a loop too. The message spells it out, and each edge is a related "
        "place. Remove one edge. Targets that call each other get a warning if nothing is seen to end the calls.",
        """
--- build.xml
 <project>
   <target name="jar" depends="test"/>
-  <target name="test" depends="jar"/>
+  <target name="test"/>
 </project>
""",
    )
    DUPLICATE_TARGET = (
        "duplicate-target",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "A target is defined twice where the tool allows it once.",
        "Ant rejects two targets of one name in a file. NAnt rejects them anywhere in a project, and a second"
        " `*` target too. Rename or remove one. MSBuild lets the last one win, which is `overridden-target`.",
        """
--- default.build
 <project>
   <target name="clean"/>
-  <target name="clean"/>
+  <target name="clean-docs"/>
 </project>
""",
    )
    MISSING_EXTENSION_POINT = (
        "missing-extension-point",
        Severity.ERROR,
        Importer.MAY_FIX,
        "Ant's `extensionOf` names an extension point that does not exist.",
        "Correct the name or define the point. If the point is optional, say so with `onMissingExtensionPoint`.",
        """
--- build.xml
 <project>
-  <target name="lint" extensionOf="verify"/>
+  <target name="lint" extensionOf="verify" onMissingExtensionPoint="ignore"/>
 </project>
""",
    )
    NOT_AN_EXTENSION_POINT = (
        "not-an-extension-point",
        Severity.ERROR,
        Importer.MAY_FIX,
        "Ant's `extensionOf` names a plain target.",
        "Make that an extension point, or add the extending target to its `depends`.",
        """
--- build.xml
 <project>
-  <target name="verify"/>
+  <extension-point name="verify"/>
   <target name="lint" extensionOf="verify"/>
 </project>
""",
    )
    MISSING_IMPORT = (
        "missing-import",
        Severity.ERROR,
        Importer.MAY_FIX,
        "The path of a required import is known, and no file is there.",
        "Correct the path, or make the import optional; in MSBuild that is `Condition=\"Exists('…')\"`. An "
        "MSBuild path that is wrong only in letter case is followed, with a warning, since it works on "
        "Windows and fails on Linux.",
        """
--- build.xml
 <project>
-  <import file="local.xml"/>
+  <import file="local.xml" optional="true"/>
 </project>
""",
    )
    UNRESOLVED_IMPORT = (
        "unresolved-import",
        Severity.INFORMATION,
        Importer.CANNOT_FIX,
        "An import cannot be followed here, so the project is only partly known.",
        "Only a real build can tell its path, or the file comes with something that is not installed or "
        "restored, such as an SDK, Visual Studio, a package or a git submodule. The message says which, and "
        "the build may be fine. Install or restore what is named, or give the property that the path needs "
        "with `-D` or in `targetlens.toml`.",
        """
--- app.proj
 <Project>
   <Import Project="packages/Stamp.1.0.0/build/Stamp.targets"/>
   <Target Name="Build"/>
 </Project>
""",
    )
    INVALID_ATTRIBUTE = (
        "invalid-attribute",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "The tool rejects an attribute or its value, or needs one that is not there.",
        "Correct, remove or add the attribute that the message names.",
        """
--- app.proj
 <Project>
   <Target Name="Compile"/>
-  <Target Name="Build" DependsOn="Compile"/>
+  <Target Name="Build" DependsOnTargets="Compile"/>
 </Project>
""",
    )
    INVALID_ELEMENT = (
        "invalid-element",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "The tool rejects an element where it stands.",
        "Move it into the element that it belongs in.",
        """
--- app.proj
 <Project>
-  <Configuration>Release</Configuration>
+  <PropertyGroup><Configuration>Release</Configuration></PropertyGroup>
   <Target Name="Build"/>
 </Project>
""",
    )
    INVALID_EXPRESSION = (
        "invalid-expression",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "The tool rejects a condition or an expansion.",
        "Check its syntax, the name and arguments of any function, and that a condition gives true or false.",
        """
--- app.proj
 <Project>
-  <Target Name="Build" Condition="'$(Configuration)' = 'Release'"/>
+  <Target Name="Build" Condition="'$(Configuration)' == 'Release'"/>
 </Project>
""",
    )
    INVALID_VALUE = (
        "invalid-value",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "A value is not one that its attribute, property or metadata takes, or a comparison can never hold.",
        "Write one of the values that the message names. Ant reads a misspelled boolean as false, and MSBuild ignores "
        "most wrong values. A word that a newer SDK may know is left alone.",
        """
--- build.xml
 <project>
-  <target name="log"><echo file="log.txt" message="Done" append="ture"/></target>
+  <target name="log"><echo file="log.txt" message="Done" append="true"/></target>
 </project>
""",
    )
    UNDEFINED_PROPERTY = (
        "undefined-property",
        Severity.WARNING,
        Importer.MAY_FIX,
        "NAnt reads a property that nothing sets, which stops the build.",
        "This is an error in a plan, and a warning elsewhere, since you may pass the property with `-D`. Give"
        " it a default, or set it in `targetlens.toml`. It is a hint if a build file in a folder above sets it.",
        """
--- default.build
 <project>
+  <property name="version" value="0.0" overwrite="false"/>
   <target name="show"><echo message="${version}"/></target>
 </project>
""",
    )
    MISSPELLED_NAME = (
        "misspelled-name",
        Severity.WARNING,
        Importer.RARELY_FIXES,
        "A name is read but never set, or set but never read, and is a near miss of one that is.",
        "Correct the name. This covers properties, ids, items and metadata, those of the .NET SDK too. A name is left"
        " alone if a comment, a script or one of the 200 nearest text files uses it, so a comment that documents a"
        " switch is enough. Plurals and pairs such as `jar.file` and `war.file` are no typos, unless one name is only"
        " set and the other only read. In MSBuild a reworded name counts too, such as `LanguageVersion`.",
        """
--- build.xml
 <project>
   <property name="out.dir" value="out"/>
-  <target name="prepare"><mkdir dir="${out.dri}"/></target>
+  <target name="prepare"><mkdir dir="${out.dir}"/></target>
 </project>
""",
    )
    UNDEFINED_ID = (
        "undefined-id",
        Severity.WARNING,
        Importer.ANY_ONE_FIXES,
        "A `refid` names an id that nothing defines, in Ant or NAnt.",
        "Define the path or file set, or correct the name. An id is left alone if a custom task, a script or one of "
        "the 200 nearest text files may define it, and so are all of them in a project that lacks more than 20.",
        """
--- build.xml
 <project>
+  <path id="libraries" location="lib"/>
   <target name="show"><pathconvert property="list" refid="libraries"/></target>
 </project>
""",
    )
    WRONG_SIGIL = (
        "wrong-sigil",
        Severity.WARNING,
        Importer.RARELY_FIXES,
        "A name that the build knows is written with the wrong sign, brackets or quotes, so it is not read.",
        "Write `${name}` in Ant and NAnt, and `@{name}` for an attribute of a macro. In MSBuild write `$(Property)`,"
        " `@(Item)` and `%(Metadata)`. Where a name is wanted, as in `<isset>`, write the name alone. Tokens to"
        " replace, and what may be a shell's variable in a command line, are left alone.",
        """
--- build.xml
 <project>
   <property name="out.dir" value="out"/>
-  <target name="prepare"><mkdir dir="$(out.dir)"/></target>
+  <target name="prepare"><mkdir dir="${out.dir}"/></target>
 </project>
""",
    )
    BUILD_FAILS = (
        "build-fails",
        Severity.ERROR,
        Importer.MAY_FIX,
        "A plan is certain to reach a task that fails the build.",
        "Only `plan` reports this. A `fail` or `Error` task is usually a deliberate guard, so give the build "
        "what it asks for.",
        """
--- build.xml
 <project default="release">
+  <property name="version" value="1.0"/>
   <target name="release"><fail unless="version" message="Set version."/></target>
 </project>
""",
    )
    UNKNOWN_TASK = (
        "unknown-task",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "A task is not built in, and nothing in the project defines it.",
        "Correct the name, or define or load the task. This is never an error, since a task can be defined while the "
        "build runs. Where a library, an unread import or a calling build may define it, only near misses count.",
        """
--- build.xml
 <project>
-  <target name="greet"><ecko message="Hello"/></target>
+  <target name="greet"><echo message="Hello"/></target>
 </project>
""",
    )
    EARLY_CONDITION = (
        "early-condition",
        Severity.WARNING,
        Importer.MAY_FIX,
        "A target's condition reads a property or an item list that only the target's own dependencies set.",
        "MSBuild tests the condition before it runs the dependencies, so the name is still empty. Move "
        "the condition onto the tasks, or run the dependency earlier.",
        """
--- app.proj
 <Project>
   <Target Name="Probe"><PropertyGroup><Ready>true</Ready></PropertyGroup></Target>
-  <Target Name="Ship" DependsOnTargets="Probe" Condition="'$(Ready)' == 'true'">
-    <Message Text="Shipping"/>
+  <Target Name="Ship" DependsOnTargets="Probe">
+    <Message Text="Shipping" Condition="'$(Ready)' == 'true'"/>
   </Target>
 </Project>
""",
    )
    UNREACHABLE_TARGET = (
        "unreachable-target",
        Severity.HINT,
        Importer.ALL_MUST_BE_READ,
        "Nothing depends on, calls or hooks an internal target.",
        "An internal target is one whose name begins with `-` or `_`. Use it or remove it. The hint is left "
        "out if a computed name could call it.",
        """
--- build.xml
 <project>
   <target name="-prepare"/>
-  <target name="compile"/>
+  <target name="compile" depends="-prepare"/>
 </project>
""",
    )
    OVERRIDDEN_TARGET = (
        "overridden-target",
        Severity.WARNING,
        Importer.MAY_FIX,
        "Your definition of a target loses to a later one, and never runs.",
        "An SDK-style project imports the SDK's targets after its last line, so the SDK's empty `AfterBuild` "
        "replaces yours. Give the target a name of its own, and hook it.",
        """
--- App.csproj
 <Project Sdk="Microsoft.NET.Sdk">
   <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
-  <Target Name="AfterBuild">
+  <Target Name="Announce" AfterTargets="Build">
     <Message Text="Built"/>
   </Target>
 </Project>
""",
    )
    OVERWRITTEN_PROPERTY = (
        "overwritten-property",
        Severity.WARNING,
        Importer.MAY_FIX,
        "A change to a list of dependencies is thrown away by a later assignment.",
        "The .NET SDK does this to `BuildDependsOn`. Use a hook instead.",
        """
--- App.csproj
 <Project Sdk="Microsoft.NET.Sdk">
   <PropertyGroup>
     <TargetFramework>net10.0</TargetFramework>
-    <BuildDependsOn>$(BuildDependsOn);Announce</BuildDependsOn>
   </PropertyGroup>
-  <Target Name="Announce"/>
+  <Target Name="Announce" AfterTargets="Build"/>
 </Project>
""",
    )
    READ_BEFORE_SET = (
        "read-before-set",
        Severity.WARNING,
        Importer.MAY_FIX,
        "A property, an item list, an id or a macro is used at a point where the build has not set it.",
        "It is set further down, in a target that does not run first, or under a call from which nothing comes back: "
        "`antcall`, `nant` or `CallTarget`. MSBuild reads `Directory.Build.props` before the project, and most of the "
        "SDK after it. Set it first, or move the use to a later file or into a target.",
        """
--- build.proj
 <Project>
   <PropertyGroup>
+    <Drop>out</Drop>
     <Archive>$(Drop)/site.zip</Archive>
-    <Drop>out</Drop>
   </PropertyGroup>
   <Target Name="Show"><Message Text="$(Archive)"/></Target>
 </Project>
""",
    )
    SET_TOO_LATE = (
        "set-too-late",
        Severity.WARNING,
        Importer.MAY_FIX,
        "A property is set after an imported file has settled it, or has made other properties from it.",
        "In Ant, set it above the import, and load a file of overrides above the defaults. Their names tell those "
        "files apart, as with `local.properties` and `default.properties`. In MSBuild, set it in "
        "`Directory.Build.props`, which is read before the SDK uses it.",
        """
--- build.xml
 <project default="show">
+  <property name="level" value="17"/>
   <import file="common.xml"/>
-  <property name="level" value="17"/>
 </project>
--- common.xml
 <project name="common">
   <property name="level" value="8"/>
   <target name="show"><echo message="${level}"/></target>
 </project>
""",
    )
    INEFFECTIVE_ASSIGNMENT = (
        "ineffective-assignment",
        Severity.WARNING,
        Importer.MAY_FIX,
        "An assignment is always ignored, or throws away a value that nothing has read.",
        "Ant keeps the first value of a property, also from one use of a macro to the next unless it is `<local>`. "
        "NAnt does so for a read-only one. MSBuild keeps the last value, so a list needs `$(Name);` in front. A "
        "default that loses to a properties file, a condition or the command line is not reported.",
        """
--- build.xml
 <project default="debug">
-  <property name="args" value=""/>
   <target name="debug">
     <property name="args" value="-ea"/>
     <echo message="${args}"/>
   </target>
 </project>
""",
    )
    INEFFECTIVE_GUARD = (
        "ineffective-guard",
        Severity.WARNING,
        Importer.MAY_FIX,
        "An `if` or `unless` makes no difference to the build.",
        'In Ant, `if="name"` asks whether the property is set, even to `false`; `if="${name}"` tests its value. In '
        "NAnt, `property::exists` too holds for `false`. In both, a target's condition does not skip its dependencies, "
        "so put it on those.",
        """
--- build.xml
 <project default="wipe">
   <property name="wipe.cache" value="false"/>
-  <target name="wipe" if="wipe.cache"><echo message="wiping"/></target>
+  <target name="wipe" if="${wipe.cache}"><echo message="wiping"/></target>
 </project>
""",
    )
    EARLY_GLOB = (
        "early-glob",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "A list of files is made before the build has made the files, so a clean build misses them.",
        "MSBuild expands a wildcard outside targets while it loads, and Ant never changes a property. A second "
        "build finds the files of the first, which hides the problem. Make the list in a target, after the step "
        "that makes the files.",
        """
--- build.proj
 <Project>
-  <ItemGroup><Report Include="out/*.txt"/></ItemGroup>
   <Target Name="Publish">
     <WriteLinesToFile File="out/today.txt" Lines="done"/>
+    <ItemGroup><Report Include="out/*.txt"/></ItemGroup>
     <Copy SourceFiles="@(Report)" DestinationFolder="site"/>
   </Target>
 </Project>
""",
    )
    SURPRISING_HOOK = (
        "surprising-hook",
        Severity.WARNING,
        Importer.ANY_ONE_FIXES,
        "An MSBuild hook does not run when its attributes suggest, or does not run at all.",
        "A hook before a target runs after that target's dependencies. With both `BeforeTargets` and "
        "`AfterTargets`, the first anchor to be reached runs it. Choose another anchor, or state the order with "
        "`DependsOnTargets`.",
        """
--- build.proj
 <Project>
   <Target Name="Release" DependsOnTargets="Zip;Compile"/>
   <Target Name="Zip"/>
   <Target Name="Compile"/>
-  <Target Name="Sign" BeforeTargets="Zip" AfterTargets="Compile"/>
+  <Target Name="Sign" BeforeTargets="Zip" DependsOnTargets="Compile"/>
 </Project>
""",
    )
    UPDATE_IN_TARGET = (
        "update-in-target",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "MSBuild ignores `Update` inside a target, and changes every item of the type.",
        "Choose the items with a condition on their metadata, or move the element out of the target.",
        """
--- build.proj
 <Project>
   <ItemGroup><Page Include="home;draft"/></ItemGroup>
   <Target Name="Hide">
-    <ItemGroup><Page Update="draft" Hidden="true"/></ItemGroup>
+    <ItemGroup><Page Condition="'%(Page.Identity)' == 'draft'" Hidden="true"/></ItemGroup>
   </Target>
 </Project>
""",
    )
    INCREMENTAL = (
        "incremental",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "An MSBuild target's `Inputs` or `Outputs` make it run every time, or never.",
        "`Outputs` must name the files that the target writes. Both attributes are read before the body runs, so a"
        " list or a property in them must be set outside targets or by a dependency.",
        """
--- build.proj
 <Project>
-  <Target Name="Mark" Inputs="build.proj" Outputs="done.txt">
+  <Target Name="Mark" Inputs="build.proj" Outputs="out/done.txt">
     <WriteLinesToFile File="out/done.txt" Lines="done"/>
   </Target>
 </Project>
""",
    )
    BATCHING = (
        "batching",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "Metadata in an MSBuild target is empty or belongs to other items, because of batching.",
        "Inside a target, `%(Name)` repeats the element for the items that exist already, one list after the "
        "other. To read a new item's own metadata, or to pair two lists, make a list for that first.",
        """
--- build.proj
 <Project>
   <ItemGroup><App Include="web;api"/><Stage Include="test;live"/></ItemGroup>
   <Target Name="Deploy">
-    <Message Text="%(App.Identity) to %(Stage.Identity)"/>
+    <ItemGroup><Pair Include="@(App)" Stage="%(Stage.Identity)"/></ItemGroup>
+    <Message Text="%(Pair.Identity) to %(Pair.Stage)"/>
   </Target>
 </Project>
""",
    )
    UNEXPANDED_WILDCARD = (
        "unexpanded-wildcard",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "An MSBuild task or `Exists` is given a wildcard, which it takes as the name of one file.",
        "Only an item's `Include` expands wildcards. Make a list of items, and pass that.",
        """
--- build.proj
 <Project>
   <Target Name="Clean">
-    <Delete Files="*.log"/>
+    <ItemGroup><Log Include="*.log"/></ItemGroup>
+    <Delete Files="@(Log)"/>
   </Target>
 </Project>
""",
    )
    DANGLING_HOOK = (
        "dangling-hook",
        Severity.WARNING,
        Importer.ANY_ONE_FIXES,
        "`BeforeTargets` or `AfterTargets` names no target, so MSBuild silently drops the hook.",
        "Correct the name. This is a warning if the name is a near miss of a target. Otherwise it is a hint, "
        "since the target may come with an optional package.",
        """
--- app.proj
 <Project>
   <Target Name="Build"/>
-  <Target Name="Announce" AfterTargets="Biuld"/>
+  <Target Name="Announce" AfterTargets="Build"/>
 </Project>
""",
    )
    INVALID_SOLUTION = (
        "invalid-solution",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "MSBuild cannot read a solution or a solution filter.",
        "A bad merge is the usual cause. Fix the line that is marked.",
        """
--- All.sln
 Microsoft Visual Studio Solution File, Format Version 12.00
 Global
   GlobalSection(SolutionConfigurationPlatforms) = preSolution
-    Debug|Any CPU
+    Debug|Any CPU = Debug|Any CPU
   EndGlobalSection
 EndGlobal
""",
    )
    MISSING_PROJECT = (
        "missing-project",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "A solution lists a project that does not exist.",
        "Correct the path, or remove the project. It is only information if the project's folder is empty, as that"
        " of a submodule is before it is fetched, or if git ignores the project.",
        """
--- All.slnx
 <Solution>
-  <Project Path="Ap.csproj"/>
+  <Project Path="App.csproj"/>
 </Solution>
--- App.csproj
 <Project/>
""",
    )
    DUPLICATE_PROJECT = (
        "duplicate-project",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "A solution lists a project twice, or has two projects of one name in a solution folder.",
        "Remove or rename one. It is a warning if a `.sln` lists one file under two names, which MSBuild accepts.",
        """
--- All.slnx
 <Solution>
   <Project Path="App.csproj"/>
-  <Project Path="App.csproj"/>
 </Solution>
--- App.csproj
 <Project/>
""",
    )
    INCOMPATIBLE_FRAMEWORK = (
        "incompatible-framework",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "A referenced project has no target framework that the referring one can use.",
        "Raise the framework of the referring project, or add a framework to the referenced one. `check` reports it"
        " where both files spell their frameworks out, and a plan wherever the build meets it.",
        """
--- App.csproj
 <Project Sdk="Microsoft.NET.Sdk">
   <PropertyGroup>
-    <TargetFramework>net8.0</TargetFramework>
+    <TargetFramework>net10.0</TargetFramework>
   </PropertyGroup>
   <ItemGroup><ProjectReference Include="Lib.csproj"/></ItemGroup>
 </Project>
--- Lib.csproj
 <Project Sdk="Microsoft.NET.Sdk">
   <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
 </Project>
""",
    )
    MISSING_FILE = (
        "missing-file",
        Severity.WARNING,
        Importer.ANY_ONE_FIXES,
        "A file or folder that the build reads does not exist.",
        "Correct the path, or remove it. A path is left alone if a task writes it or the build tests for it, if git "
        "ignores it, if a restore or a submodule supplies it, or if it is outside the repository. It is a hint if a "
        "program that runs earlier or an import that was not read may make it, or if the build looks like a template "
        "or a test's data. What the tool skips in silence, such as an entry of a class path, is "
        "reported only if a similar path exists; so is any path when the build is not in a git repository. A file that "
        "has moved is looked for in repositories of up to 3,000 folders.",
        """
--- build.xml
 <project>
   <target name="dist">
-    <copy file="LICENCE.txt" todir="dist"/>
+    <copy file="LICENSE.txt" todir="dist"/>
   </target>
 </project>
--- LICENSE.txt
 Free to use.
""",
    )
    PATH_CASE = (
        "path-case",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "A path differs from the disk in letter case, so it works on Windows and macOS but not on Linux.",
        "Spell it as on the disk, or as the task that makes it does. It is reported on every system.",
        """
--- build.xml
 <project>
   <target name="dist">
-    <copy file="readme.txt" todir="dist"/>
+    <copy file="README.txt" todir="dist"/>
   </target>
 </project>
--- README.txt
 Read me.
""",
    )
    WRONG_BASE_FOLDER = (
        "wrong-base-folder",
        Severity.WARNING,
        Importer.MAY_FIX,
        "An imported file names a file beside itself, but relative paths start from the project's folder.",
        "Begin the path with `$(MSBuildThisFileDirectory)`. Only an `Import` starts from the file that holds it.",
        """
--- eng/notice.targets
 <Project>
   <Target Name="AddNotice">
-    <Copy SourceFiles="notice.txt" DestinationFolder="out"/>
+    <Copy SourceFiles="$(MSBuildThisFileDirectory)notice.txt" DestinationFolder="out"/>
   </Target>
 </Project>
--- eng/notice.txt
 A notice.
--- build.proj
 <Project>
   <Import Project="eng/notice.targets"/>
 </Project>
""",
    )
    DUPLICATE_ITEM = (
        "duplicate-item",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "The same file, package, reference, file set, dependency or setting is listed twice.",
        "Remove one. To set metadata on a file that the .NET SDK includes by itself, use `Update`. It is an error "
        "where the SDK refuses the repeat, and a hint for a pattern that repeats another only by its value.",
        """
--- App.csproj
 <Project>
   <ItemGroup>
     <PackageReference Include="Acme.Core" Version="2.0.0"/>
-    <PackageReference Include="Acme.Core" Version="1.0.0"/>
   </ItemGroup>
 </Project>
""",
    )
    DUPLICATE_IMPORT = (
        "duplicate-import",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "A file is imported twice. MSBuild warns, and like Ant and NAnt skips the second import.",
        "Remove one import, or give it a condition. The SDK imports `Directory.Build.props` and "
        "`Directory.Build.targets` by itself.",
        """
--- build.proj
 <Project>
   <Import Project="versions.props"/>
-  <Import Project="versions.props"/>
 </Project>
--- versions.props
 <Project/>
""",
    )
    UNREAD_FILE = (
        "unread-file",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "A file is meant to be imported automatically, but will not be.",
        "`Directory.Build.props`, `Directory.Build.targets` and `Directory.Packages.props` must have exactly these "
        "names, and a `.props` or `.targets` in a package's `build` folder must be named after the package. It is a "
        "hint if a nearer `Directory.*` file hides one above it. For a `.nuspec`, the warning is in the packed file.",
        """
--- Directory.Build.Props
 <Project/>
""",
    )
    CENTRAL_PACKAGES = (
        "central-packages",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "Under central package management, a reference has a `Version` of its own, or has no `PackageVersion`.",
        "Put each version in a `PackageVersion` item in `Directory.Packages.props`. One project can differ with "
        "`VersionOverride`. It is a warning if the central versions are there but not switched on, or if a "
        "package has no version anywhere. A central version may not float, and overrides may be switched off.",
        """
--- App.csproj
 <Project Sdk="Microsoft.NET.Sdk">
   <PropertyGroup>
     <TargetFramework>net10.0</TargetFramework>
   </PropertyGroup>
   <ItemGroup>
-    <PackageReference Include="Acme.Core" Version="1.0.0"/>
+    <PackageReference Include="Acme.Core"/>
   </ItemGroup>
 </Project>
--- Directory.Packages.props
 <Project>
   <PropertyGroup>
     <ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally>
   </PropertyGroup>
   <ItemGroup>
     <PackageVersion Include="Acme.Core" Version="1.0.0"/>
   </ItemGroup>
 </Project>
""",
    )
    UNKNOWN_CODE = (
        "unknown-code",
        Severity.WARNING,
        Importer.CANNOT_FIX,
        "A suppression comment names a code that does not exist, so it silences nothing.",
        "Put in the nearest code, as the quick fix does, or remove the comment.",
        """
--- build.xml
 <project>
-  <!-- targetlens-ignore: mising-target -->
   <target name="deploy"/>
 </project>
""",
    )
    UNUSED_SUPPRESSION = (
        "unused-suppression",
        Severity.HINT,
        Importer.ALL_MUST_BE_READ,
        "A suppression comment no longer silences anything.",
        "Remove it, or it will hide the next such problem. The hint is left out while an import cannot be followed.",
        """
--- build.xml
 <project>
   <target name="compile"/>
-  <!-- targetlens-ignore: missing-target -->
   <target name="jar" depends="compile"/>
 </project>
""",
    )
    LIMIT = (
        "limit",
        Severity.ERROR,
        Importer.CANNOT_FIX,
        "The input is past one of the limits that keep a file from exhausting time or memory.",
        "They are far above real use, and the message names the one that was passed. Look for something that "
        "multiplies, or leave the file out with `exclude` in `targetlens.toml`.",
        """
--- build.xml
 <project>
   <property name="a" value="0123456789"/>
   <property name="b" value="${a}${a}${a}${a}${a}${a}${a}${a}${a}${a}${a}${a}${a}${a}${a}${a}"/>
   <property name="c" value="${b}${b}${b}${b}${b}${b}${b}${b}${b}${b}${b}${b}${b}${b}${b}${b}"/>
   <property name="d" value="${c}${c}${c}${c}${c}${c}${c}${c}${c}${c}${c}${c}${c}${c}${c}${c}"/>
   <property name="e" value="${d}${d}${d}${d}${d}${d}${d}${d}${d}${d}${d}${d}${d}${d}${d}${d}"/>
-  <property name="f" value="${e}${e}${e}${e}${e}${e}${e}${e}${e}${e}${e}${e}${e}${e}${e}${e}"/>
 </project>
""",
    )


CODES: Mapping[str, Code] = {code.value: code for code in Code}
