<?xml version="1.0" encoding="UTF-8"?>
<project name="common">
    <property name="build.dir" location="build"/>
    <property name="site.dir" location="${build.dir}/site"/>
    <property name="archive" location="${build.dir}/${ant.project.name}-${version}.zip"/>

    <target name="init" description="Make the output folders">
        <mkdir dir="${site.dir}"/>
    </target>

    <extension-point name="content" depends="init" description="Everything that goes into the site"/>

    <target name="checksum" if="checked.file">
        <checksum file="${checked.file}" algorithm="SHA-256" fileext=".sha256"/>
    </target>

    <target name="clean" description="Remove all output">
        <delete dir="${build.dir}"/>
    </target>
</project>
