"""One line on each of Ant's common elements, attributes and properties."""


def _table(text: str) -> dict[str, str]:
    """Each line is one or more names, a colon and a description."""
    lines = (line.partition(": ") for line in text.strip().splitlines())
    return {name: description for names, _, description in lines for name in names.split()}


ELEMENTS = _table("""
project: The root of a build file.
target: A named list of tasks, which runs after the targets that it depends on.
extension-point: A target without tasks. Others join its dependencies with extensionOf.
ant: Runs targets of another build file, as a new project.
antcall: Loads this build file again and runs a target there. Properties set in the call do not come back.
antstructure: Writes a DTD of the tasks that Ant knows.
antversion: Tests or stores the version of Ant.
apply execon: Runs a program on each of a set of files.
attrib: Changes the attributes of files on Windows.
augment: Adds attributes or children to something that has an id.
available: Sets a property if a file, class or resource exists.
basename: Stores the last part of a path in a property.
bindtargets: Makes existing targets extend an extension point.
buildnumber: Reads a number from a file into build.number, and counts the file up.
bunzip2 gunzip unxz: Decompresses one file.
bzip2 gzip xz: Compresses one file.
checksum: Works out or verifies the digests of files.
chgrp chmod chown setpermissions: Changes who may use files.
componentdef: Defines a type that is valid only as a nested element.
concat: Joins files or text into one file, or into the log.
condition: Sets a property if a test holds.
copy: Copies files that are newer than their copies.
copydir copyfile: An old form of copy.
cvs: Runs a CVS command.
defaultexcludes: Changes the patterns that filesets leave out by default.
delete: Removes files or folders.
deltree: An old form of delete.
depend: Removes the class files that a change of source has made stale.
dependset: Removes target files that are older than any of their sources.
diagnostics: Logs Ant's report on its installation.
dirname: Stores the folder of a path in a property.
ear: Packs an enterprise archive.
echo: Writes text to the log or to a file.
echoproperties: Lists the properties.
echoxml: Writes nested XML to the log or to a file.
exec: Runs a program.
fail: Stops the build with a message, always or under a condition.
filter: Defines a token that copying with filtering replaces.
fixcrlf: Converts line ends and tabs.
ftp: Moves files to or from an FTP server.
genkey: Makes a key in a keystore.
get: Downloads files.
hostinfo: Stores the machine's name and addresses in properties.
import: Brings in another file's targets. This file's own definitions override them.
include: Outside targets, brings in another file's targets under a prefix. In a fileset, a pattern of files to take.
input: Asks the user for a value.
jar: Packs a JAR file.
java: Runs a Java class or JAR file.
javac: Compiles Java sources.
javacc jjtree jjdoc antlr: Runs a parser generator's tool on a grammar.
javadoc javadoc2: Generates API documentation from Java sources.
jmod: Packs a JMOD file.
junit: Runs JUnit 3 and 4 tests.
junitlauncher: Runs tests on the JUnit 5 platform.
junitreport: Merges JUnit's XML results into a report.
length: Measures a string or files.
link: Assembles modules into a Java runtime image.
loadfile loadresource: Reads text into a property.
loadproperties: Reads a properties file, through filters if need be.
local: Makes a property unset until the enclosing target, sequential or macro ends.
macrodef: Defines a task out of other tasks.
mail: Sends an email.
makeurl: Stores the URLs of files in a property.
manifest: Writes or describes a JAR manifest.
manifestclasspath: Turns a path into the value of a manifest's Class-Path.
mkdir: Makes a folder and any missing parents.
move rename: Moves or renames files.
native2ascii: Converts text to or from Unicode escapes.
nice: Reads or sets the priority of the build's thread.
parallel: Runs its tasks at the same time.
patch: Applies a diff.
pathconvert: Turns a path or a set of files into text.
presetdef: Defines a task as another one with some attributes already given.
property: Sets a property, or reads several from a file or the environment. The first value stays.
propertyfile: Edits a properties file.
record: Copies the log to a file.
replace: Replaces text in files.
replaceregexp: Replaces what a regular expression matches in files.
resourcecount: Counts resources.
retry: Runs one task again when it fails.
rmic: Generates RMI stubs.
schemavalidate xmlvalidate: Validates XML files.
scp: Copies files over SSH.
script: Runs a script that can reach the whole project.
scriptdef: Defines a task in a scripting language.
sequential: Runs its tasks in order, as one.
setproxy: Sets the proxy for network tasks.
signjar: Signs JAR files.
sleep: Waits for a while.
sql: Runs SQL statements over JDBC.
sshexec: Runs a command over SSH.
subant: Runs a target in each of several build files.
symlink: Makes or removes symbolic links.
sync: Makes a folder hold exactly the given files.
tar: Packs a tar archive.
taskdef: Defines tasks from Java classes or from a library.
tempfile: Stores an unused file name in a property.
touch: Makes files or updates their times.
truncate: Sets the length of files.
tstamp: Stores the date and time in DSTAMP, TSTAMP, TODAY or properties of your own.
typedef: Defines types or tasks from Java classes or from a library.
unjar untar unwar unzip: Unpacks an archive.
uptodate: Tests whether files are newer than their sources.
verifyjar: Checks the signatures of JAR files.
waitfor: Waits until a test holds.
war: Packs a web archive.
whichresource: Finds where on a class path a class or resource is.
xmlproperty: Reads properties from an XML file.
xslt style: Transforms XML with a stylesheet.
zip: Packs a ZIP archive.
arg: One or more arguments for a program.
attribute: A parameter of a macro, or an entry of a manifest.
classpath: Where to look for classes.
description: Says what the project is for, in ant -p.
dirset: The folders below one folder that match some patterns.
element: A slot in a macro for nested elements.
env: An environment variable for a program.
exclude: A pattern of files to leave out.
filelist: Files by name, in order, whether they exist or not.
fileset: The files below one folder that match some patterns.
filterchain: Filters that text passes through in turn.
filterset: Tokens to replace while copying.
mapper: Works out the names of outputs from those of inputs.
param: A property for the called target, or a parameter of a stylesheet or filter.
path: An ordered list of files and folders.
pathelement: One entry of a path, or several as text.
patternset: Include and exclude patterns under one name.
propertyset: A selection of properties.
sysproperty: A system property for a Java program.
zipfileset tarfileset: Files with their place and mode inside an archive.
and: Holds if all its tests do.
or: Holds if any of its tests does.
not: Holds if its test does not.
xor: Holds if an odd number of its tests do.
contains: Tests for a piece of text.
equals: Holds if two strings are the same.
isfalse: Holds for anything but true, yes and on.
isreference: Holds if an id is defined.
isset: Holds if a property has any value.
istrue: Holds for true, yes and on.
matches: Holds if a regular expression is found in a string.
os: Tests the operating system.
""")

_ATTRIBUTES = _table("""
project/name: The project's name, which also prefixes the aliases of its targets when it is imported.
project/default: The target that runs when none is asked for.
project/basedir: The folder that relative paths start from. It counts only in the file that Ant is started on.
target/name: The name to ask for. One that begins with a hyphen cannot be asked for on the command line.
target/depends: Targets to run first, in order, separated by commas.
target/if: Run the tasks only if this property is set, or this is true. The dependencies run in any case.
target/unless: Skip the tasks if this property is set, or this is true. The dependencies run in any case.
target/description: Shown by ant -p, which marks the target as one for people to run.
target/extensionof: Extension points that get this target as a further dependency.
onmissingextensionpoint: What to do if the extension point does not exist: fail, warn or ignore.
import/file include/file: The build file, relative to this one.
import/optional include/optional: Go on if the file is not there.
import/as include/as: The prefix for its targets, in place of its project's name.
prefixseparator: What stands between the prefix and a target's name. The default is a dot.
antcall/target ant/target subant/target: The target to run.
antfile: The build file to call. The default is build.xml.
ant/dir: The called project's base directory, where its file is also looked for.
inheritall: Whether the called project starts with this one's properties.
inheritrefs: Whether the called project gets this one's ids.
usenativebasedir: Let the called file decide its own base directory.
bindtargets/targets: The targets to bind, separated by commas.
bindtargets/extensionpoint: The extension point that gets them as dependencies.
property/name: The property to set, unless it is already set.
property/value: Its value.
property/location: Its value as a full path, from the base directory.
property/file: A properties file to read. A missing one is passed over.
property/environment: A prefix under which to read the environment variables.
property/prefix: Put before each key of the file, with a dot.
condition/property available/property: The property to set if the test holds.
condition/value available/value: The value to set. The default is true.
condition/else: The value to set if the test does not hold.
fail/if: Fail only if this property is set, or this is true.
fail/unless: Fail only if this property is not set, or this is false.
outputproperty: A property to store the output in.
errorproperty: A property to store the error output in, or to set on an error.
resultproperty: A property to store the exit status in.
failonerror: Whether an error here stops the build.
includes: Patterns of files to take, separated by commas or spaces.
excludes: Patterns of files to leave out, separated by commas or spaces.
id: A name by which refid can use this element.
refid: The id of the element to use in place of this one.
classpathref: The id of a path to look for classes in.
""")

PROPERTIES = _table("""
basedir: The folder that relative paths start from.
ant.file: The build file that Ant was started on.
ant.file.type: Whether the build file is a file or a URL.
ant.project.name: The name of the main project.
ant.project.default-target: The name of the default target.
ant.project.invoked-targets: The targets that were asked for, separated by commas.
""")


def attribute(element: str, name: str) -> str:
    owner = "target" if element == "extension-point" else element
    return _ATTRIBUTES.get(f"{owner}/{name.lower()}") or _ATTRIBUTES.get(name.lower(), "")
