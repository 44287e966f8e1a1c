import java.io.File;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.tools.ant.DynamicAttribute;
import org.apache.tools.ant.DynamicAttributeNS;
import org.apache.tools.ant.DynamicObjectAttribute;
import org.apache.tools.ant.IntrospectionHelper;
import org.apache.tools.ant.Main;
import org.apache.tools.ant.Project;
import org.apache.tools.ant.types.EnumeratedAttribute;
import org.apache.tools.ant.types.Path;
import org.apache.tools.ant.types.Reference;
import org.apache.tools.ant.types.Resource;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/**
 * Prints Ant's version, and then what its introspection says of its own classes, one tab-separated fact a line.
 *
 * This is the source that the antstructure task reads. Its DTD merges elements that only share a name; this does not.
 */
public final class AntVocabulary {
    private static final Map<Class<?>, String> TYPES = Map.of(
        boolean.class, "boolean", Boolean.class, "boolean", File.class, "file", Resource.class, "file",
        Path.class, "path", Reference.class, "reference");

    private static final Map<String, Class<?>> named = new TreeMap<>();
    private static final Deque<Class<?>> pending = new ArrayDeque<>();

    public static void main(String[] arguments) throws Exception {
        print(Main.getShortAntVersion());
        defineAll("task", "taskdefs/defaults.properties");
        defineAll("type", "types/defaults.properties");
        NodeList components = DocumentBuilderFactory.newInstance().newDocumentBuilder()
            .parse(resource("antlib.xml")).getElementsByTagName("componentdef");
        for (int index = 0; index < components.getLength(); index++) {
            Element component = (Element) components.item(index);
            define("component", component.getAttribute("name"), component.getAttribute("classname"));
        }
        Set<Class<?>> seen = new HashSet<>(Set.of(Object.class));
        while (!pending.isEmpty()) {
            Class<?> type = pending.remove();
            if (seen.add(type)) {
                describe(type);
            }
        }
    }

    private static InputStream resource(String name) {
        return Project.class.getResourceAsStream(name);
    }

    private static void defineAll(String kind, String table) throws Exception {
        Properties classes = new Properties();
        classes.load(resource(table));
        classes.forEach((name, className) -> define(kind, (String) name, (String) className));
    }

    private static void define(String kind, String name, String className) {
        try {
            Class<?> type = Class.forName(className, false, Project.class.getClassLoader());
            IntrospectionHelper.getHelper(type);
            named.put(name + "\t" + className, type);
            pending.add(type);
            print("name", kind, name, className);
        } catch (ClassNotFoundException | NoClassDefFoundError missing) {
            print("unavailable", kind, name, missing.getMessage());
        }
    }

    private static void describe(Class<?> type) throws Exception {
        IntrospectionHelper helper = IntrospectionHelper.getHelper(type);
        Class<?> base = type.getSuperclass() == Object.class ? null : type.getSuperclass();
        print("class", type.getName(), base == null ? "" : base.getName());
        if (base != null) {
            pending.add(base);
        }
        boolean isDynamic = List.of(DynamicAttribute.class, DynamicAttributeNS.class, DynamicObjectAttribute.class)
            .stream().anyMatch(dynamic -> dynamic.isAssignableFrom(type));
        Map.of("takes_text", helper.supportsCharacters(), "holds_tasks", helper.isContainer(),
               "takes_any_child", helper.isDynamic(), "takes_any_attribute", isDynamic)
            .forEach((flag, holds) -> { if (holds) print("flag", type.getName(), flag); });
        for (Map.Entry<String, Class<?>> attribute : helper.getAttributeMap().entrySet()) {
            boolean isDeprecated = helper.getAttributeMethod(attribute.getKey()).isAnnotationPresent(Deprecated.class);
            print("attribute", type.getName(), attribute.getKey(), "" + isDeprecated, valueType(attribute.getValue()));
        }
        helper.getNestedElementMap().forEach((name, child) -> {
            print("child", type.getName(), name, child.getName());
            pending.add(child);
        });
        // A method such as add(ResourceCollection) takes every named type that fits its parameter.
        for (Method adder : helper.getExtensionPoints()) {
            Class<?> wanted = adder.getParameterTypes()[0];
            print("accepts", type.getName(), wanted.getName());
            named.forEach((name, candidate) -> {
                if (wanted.isAssignableFrom(candidate)) {
                    print("fits", wanted.getName(), name);
                }
            });
        }
    }

    /** The type, and then any values. */
    private static String valueType(Class<?> type) throws Exception {
        if (TYPES.containsKey(type)) {
            return TYPES.get(type);
        }
        if (type.isEnum()) {
            return "enumeration\t" + String.join("\t",
                Arrays.stream(type.getEnumConstants()).map(each -> ((Enum<?>) each).name()).toList());
        }
        if (EnumeratedAttribute.class.isAssignableFrom(type)) {
            var constructor = type.getDeclaredConstructor();
            constructor.setAccessible(true);
            return "enumeration\t" + String.join("\t", ((EnumeratedAttribute) constructor.newInstance()).getValues());
        }
        return Number.class.isAssignableFrom(type) || (type.isPrimitive() && type != char.class) ? "number" : "text";
    }

    private static void print(String... fields) {
        System.out.println(String.join("\t", fields));
    }
}
