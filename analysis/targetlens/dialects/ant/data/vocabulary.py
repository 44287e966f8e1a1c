"""The names that Ant knows without being told. They are repeated here so that a plan need not read the data files."""

from __future__ import annotations

_TASKS = """
    ant antcall antlr antstructure antversion apply attrib attributenamespacedef augment available basename
    bindtargets blgenclient buildnumber bunzip2 bzip2 cab cccheckin cccheckout cclock ccmcheckin ccmcheckintask
    ccmcheckout ccmcreatetask ccmkattr ccmkbl ccmkdir ccmkelem ccmklabel ccmklbtype ccmreconfigure ccrmtype
    ccuncheckout ccunlock ccupdate checksum chgrp chmod chown classloader commandlauncher componentdef concat
    condition copy copydir copyfile copypath cvs cvschangelog cvspass cvstagdiff cvsversion defaultexcludes delete
    deltree depend dependset diagnostics dirname ear echo echoproperties echoxml ejbjar exec execon fail filter
    fixcrlf ftp genkey get gunzip gzip hostinfo image imageio import include input iplanet-ejbc jar jarlib-available
    jarlib-display jarlib-manifest jarlib-resolve java javac javacc javadoc javadoc2 javah jdepend jjdoc jjtree jlink
    jmod jspc junit junitlauncher junitreport length link loadfile loadproperties loadresource local macrodef mail
    makeurl manifest manifestclasspath mimemail mkdir mklink move native2ascii netrexxc nice parallel patch
    pathconvert presetdef projecthelper property propertyfile propertyhelper pvcs record rename renameext replace
    replaceregexp resourcecount retry rexec rmic rpm schemavalidate scp script scriptdef sequential serverdeploy
    setpermissions setproxy signjar sleep soscheckin soscheckout sosget soslabel sound splash sql sshexec sshsession
    style subant symlink sync tar taskdef telnet tempfile touch translate truncate tstamp typedef unjar untar unwar
    unxz unzip uptodate verifyjar vssadd vsscheckin vsscheckout vsscp vsscreate vssget vsshistory vsslabel waitfor war
    whichresource wljspc xmlproperty xmlvalidate xslt xz zip
"""
_TYPES = """
    allbutfirst allbutlast archives assertions bzip2resource chainedmapper classfileset compositemapper concatfilter
    cutdirsmapper description difference dirset extension extensionSet file filelist files fileset filetokenizer
    filterchain filtermapper filterreader filterset first firstmatchmapper flattenmapper globmapper gzipresource
    identitymapper intersect isfileselected javaconstant javaresource last libfileset linetokenizer mappedresources
    mapper mergemapper multirootfileset packagemapper path patternset propertyresource propertyset redirector regexp
    regexpmapper resource resourcelist resources restrict scriptcondition scriptfilter scriptmapper scriptselector
    selector signedselector sort string stringtokenizer substitution tarentry tarfileset tokens union unpackagemapper
    url xmlcatalog xzresource zipentry zipfileset
"""
TASKS = frozenset(_TASKS.split())
BUILT_IN = TASKS | frozenset(_TYPES.split())

_MOST_USED = """
    property mkdir echo copy delete javac jar antcall condition ant path available fail exec java taskdef macrodef
    import fileset patternset zip junit javadoc get move unzip tstamp uptodate replaceregexp tar
"""
MOST_USED = tuple(_MOST_USED.split())

CONTRIB_CALLS = ("antcallback", "antfetch", "foreach", "runtarget")
CONTRIB_TASKS = (
    *CONTRIB_CALLS,
    *("assert", "for", "forget", "if", "limit", "math", "osfamily", "outofdate", "post", "propertycopy"),
    *("propertyregex", "propertyselector", "shellscript", "stopwatch", "switch", "throw", "trycatch", "var"),
)

# Here the attribute names a property that is read, not set.
_READERS = ("isset", "propertyresource", "isfailure", "scriptcondition", "replacefilter")
_NOT_NAMES = ("userproperty", "sysproperty")


def names_property(attribute: str) -> bool:
    """Tasks agree on ending such an attribute so: outputproperty, addproperty, failureproperty."""
    return attribute.endswith("property") and attribute not in _NOT_NAMES


def is_output(tag: str, attribute: str) -> bool:
    return names_property(attribute) and tag not in _READERS
