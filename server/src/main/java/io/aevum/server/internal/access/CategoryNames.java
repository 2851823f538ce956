package io.aevum.server.internal.access;

import io.aevum.server.internal.catalog.AclCategory;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The names of the categories in rules and in ACL CAT. */
public final class CategoryNames {
    private CategoryNames() {}

    public static String label(AclCategory category) {
        return category.name().toLowerCase(Locale.ROOT);
    }

    /** The category with a name in any letter case, if there is one. */
    public static @Nullable AclCategory named(String name) {
        return Arrays.stream(AclCategory.values())
                .filter(category -> category.name().equalsIgnoreCase(name))
                .findFirst()
                .orElse(null);
    }
}
