<?xml version="1.0" encoding="UTF-8"?>
<project name="website" default="dist">
    <description>Builds a small web site and packs it. Try -Drelease=true.</description>

    <property file="build.properties"/>
    <import file="common.xml"/>

    <condition property="is.release">
        <istrue value="${release}"/>
    </condition>

    <target name="pages" depends="init" extensionOf="content" description="Fill in the pages">
        <copy todir="${site.dir}" overwrite="true" encoding="UTF-8">
            <fileset dir="pages" includes="*.html"/>
            <filterset>
                <filter token="TITLE" value="${site.title}"/>
                <filter token="VERSION" value="${version}"/>
            </filterset>
        </copy>
    </target>

    <target name="assets" depends="init" extensionOf="content" description="Copy the style sheets">
        <copy todir="${site.dir}">
            <fileset dir="assets"/>
        </copy>
    </target>

    <target name="minify" depends="assets" if="is.release" description="Shrink the style sheets for a release">
        <replaceregexp match="\s+" replace=" " flags="g">
            <fileset dir="${site.dir}" includes="*.css"/>
        </replaceregexp>
    </target>

    <target name="dist" depends="content, minify" description="Pack the site">
        <zip destfile="${archive}" basedir="${site.dir}"/>
        <antcall target="checksum">
            <param name="checked.file" location="${archive}"/>
        </antcall>
    </target>
</project>
